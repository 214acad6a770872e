-- Each month's pounds of each kind and program: in, out and left.
-- opening + received + short + adjusted = shipped + expired + closing.
select
    period,
    kind,
    program,
    opening_lb,
    received_lb,
    shipped_lb,
    expired_lb,
    closing_lb,
    short_lb,
    adjusted_lb
from stock_ledger
order by period, kind collate "binary", coalesce(program, '') collate "binary";
