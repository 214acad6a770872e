-- One row per line of a pick list in force, as it was issued.
select
    r.through_date,
    l.delivery_date,
    l.agency_id,
    n.item,
    n.item_name,
    n.kind,
    n.storage,
    nullif(n.program, '') as program,
    n.last_day,
    n.cases,
    nullif(n.case_lb, 0) as case_lb,
    n.pounds,
    coalesce(l.delivery_date <= d.confirmed_through_date, false) as is_confirmed,
    l.agency_name,
    l.order_id,
    n.is_date_stated,
    l.run_id,
    l.period
from issued_lists l
join issued_lines n on n.list_id = l.list_id
join issued_deliveries d on d.run_id = l.run_id
join rounds i on i.run_id = l.run_id
join runs r on r.run_id = l.run_id
where i.cancelled_at is null and l.replaced_after_date is null
