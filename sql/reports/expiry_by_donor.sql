-- The 25 donors of whose food the most has expired, beside what they gave in the ledger's months.
-- Receipts that name no donor form one row.
with expired as (
    select
        donor,
        sum(expired_lb) as expired_lb
    from expired_stock
    group by donor
),
given as (
    select
        donor,
        sum(pounds) as donated_lb
    from current_receipts
    where period in (select period from stock_ledger)
    group by donor
)
select
    e.donor,
    g.donated_lb,
    e.expired_lb,
    e.expired_lb / nullif(g.donated_lb, 0) as expired_share
from expired e
left join given g on coalesce(g.donor, '') = coalesce(e.donor, '')
order by e.expired_lb desc, coalesce(e.donor, '') collate "binary"
limit 25;
