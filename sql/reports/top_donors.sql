-- The 25 largest donors over all stored months, net of returns.
-- Receipts that name no donor form one row.
select
    donor,
    count(*) as receipts,
    sum(pounds) as donated_lb,
    sum(pounds) / nullif(sum(sum(pounds)) over (), 0) as share,
    max(date) as last_date
from current_receipts
group by donor
order by donated_lb desc, coalesce(donor, '') collate "binary"
limit 25;
