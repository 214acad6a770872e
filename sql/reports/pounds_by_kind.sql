-- Each month's pounds of each kind and program: in, out and left.
select
    period,
    kind,
    program,
    opening_lb,
    received_lb,
    shipped_lb,
    expired_lb,
    closing_lb
from stock_ledger
order by period, kind, coalesce(program, '');
