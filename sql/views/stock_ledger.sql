-- One row per month, kind and program.
-- opening + received + adjusted + short = shipped + expired + closing.
select
    period,
    kind,
    nullif(program, '') as program,
    sum(opening_lb) as opening_lb,
    sum(received_lb) as received_lb,
    sum(short_lb) as short_lb,
    sum(shipped_lb) as shipped_lb,
    sum(expired_lb) as expired_lb,
    sum(closing_lb) as closing_lb,
    sum(adjusted_lb) as adjusted_lb
from lots
group by period, kind, lots.program
