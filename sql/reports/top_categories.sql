-- The 25 largest categories of food over all stored months, net of returns.
-- Receipts that name no category form one row.
select
    category,
    count(*) as receipts,
    sum(pounds) as donated_lb,
    sum(pounds) / nullif(sum(sum(pounds)) over (), 0) as share,
    max(date) as last_date
from current_receipts
group by category
order by donated_lb desc, coalesce(category, '') collate "binary"
limit 25;
