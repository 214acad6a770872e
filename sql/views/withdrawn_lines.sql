-- One row per line of a pick list that was replaced, or whose round was cancelled.
select
    r.through_date,
    l.delivery_date,
    l.agency_id,
    l.agency_name,
    l.order_id,
    n.item,
    n.item_name,
    n.kind,
    n.storage,
    nullif(n.program, '') as program,
    n.last_day,
    n.is_date_stated,
    n.cases,
    nullif(n.case_lb, 0) as case_lb,
    n.pounds,
    l.replaced_after_date,
    l.run_id,
    l.period
from issued_lists l
join issued_lines n on n.list_id = l.list_id
join rounds i on i.run_id = l.run_id
join runs r on r.run_id = l.run_id
where i.cancelled_at is not null or l.replaced_after_date is not null
