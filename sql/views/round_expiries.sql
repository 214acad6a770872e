-- One row per round in force and lot that it found past its date, or on no list and soon to be.
select
    e.run_id,
    r.through_date,
    e.item,
    e.item_name,
    e.kind,
    e.storage,
    nullif(e.program, '') as program,
    e.last_day,
    e.is_date_stated,
    e.pounds / nullif(e.case_lb, 0) as cases,
    e.pounds,
    e.is_past
from issued_expiries e
join rounds i on i.run_id = e.run_id
join runs r on r.run_id = e.run_id
where i.cancelled_at is null
