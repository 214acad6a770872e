-- How much of each kind has expired over all months, beside what came in.
select
    kind,
    sum(received_lb) as received_lb,
    sum(expired_lb) as expired_lb,
    sum(expired_lb) / nullif(sum(received_lb), 0) as expired_share
from stock_ledger
group by kind
order by expired_lb desc, kind collate "binary";
