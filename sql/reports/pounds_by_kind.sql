-- Each month's pounds of each kind and program: in, out and left.
-- opening + received + short + adjusted = shipped + expired + closing.
-- Until a month is allocated, only the pounds that shipped are known.
with months as (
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
    union all
    select period, kind, program, null, null, sum(shipped_lb), null, null, null, null
    from agency_shipments
    where not exists (select 1 from stock_ledger)
    group by period, kind, program
)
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
from months
order by period, kind collate "binary", coalesce(program, '') collate "binary";
