-- One row per pick list in force: one agency on one day.
select
    l.run_id,
    r.through_date,
    l.delivery_date,
    l.agency_id,
    l.agency_name,
    l.order_id,
    l.pounds,
    l.most_lb,
    l.full_limits,
    coalesce(l.delivery_date <= d.confirmed_through_date, false) as is_confirmed,
    l.period
from issued_lists l
join issued_deliveries d on d.run_id = l.run_id
join rounds i on i.run_id = l.run_id
join runs r on r.run_id = l.run_id
where i.cancelled_at is null and l.replaced_after_date is null
