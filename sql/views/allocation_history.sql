-- One row per agency of every run ever made.
select
    r.period,
    r.run_id,
    c.run_id is not null as is_current,
    a.agency_id,
    a.agency_name,
    a.county,
    a.people,
    a.demand_lb,
    a.capacity_lb,
    a.capacity_source,
    a.allocated_lb,
    a.order_lb,
    a.fill_rate,
    a.utilization,
    a.limited_by,
    f.name as file_name,
    f.sha256,
    b.sheet,
    a.row_number,
    a.minimum_lb
from runs r
join allocations a on a.run_id = r.run_id
join batches b on b.batch_id = a.batch_id
join files f on f.file_id = b.file_id
left join current_runs c on c.run_id = r.run_id
where r.run_id not in (select run_id from rounds)
