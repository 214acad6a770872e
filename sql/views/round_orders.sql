-- One row per round in force, agency, kind and program.
-- In a month that has issued rounds, its current run is the last round.
with in_force as (
    select run_id
    from rounds
    where cancelled_at is null
    union all
    select c.run_id
    from current_runs c
    join runs r on r.run_id = c.run_id
    where r.round_number > 1
)
select
    r.period,
    r.round_number,
    r.through_date,
    o.agency_id,
    o.kind,
    nullif(o.program, '') as program,
    o.to_ship_lb as order_lb,
    nullif(o.storage, '') as storage,
    a.agency_name,
    r.run_id
from in_force f
join runs r on r.run_id = f.run_id
join orders o on o.run_id = r.run_id
join allocations a on a.run_id = o.run_id and a.agency_id = o.agency_id
where o.to_ship_lb > 0
