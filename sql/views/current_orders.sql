-- One row per month, agency, kind and program, from the month's current run: all its rounds.
select
    c.period,
    c.run_id,
    o.agency_id,
    o.kind,
    nullif(o.storage, '') as storage,
    nullif(o.program, '') as program,
    o.allocated_lb,
    o.order_lb,
    o.earlier_lb,
    o.to_ship_lb,
    a.agency_name,
    a.county
from current_runs c
join orders o on o.run_id = c.run_id
join allocations a on a.run_id = o.run_id and a.agency_id = o.agency_id
