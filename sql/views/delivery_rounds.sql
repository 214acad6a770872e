-- One row per round in force that was issued with deliveries on.
select
    d.run_id,
    r.period,
    r.round_number,
    r.through_date,
    d.last_delivery_date
from issued_deliveries d
join rounds i on i.run_id = d.run_id
join runs r on r.run_id = d.run_id
where i.cancelled_at is null
