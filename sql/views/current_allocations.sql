-- One row per month and agency, from the month's current run.
select
    r.period,
    r.run_id,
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
    r.year,
    r.month_number,
    f.name as file_name,
    f.sha256,
    b.sheet,
    a.row_number,
    a.earlier_lb,
    a.dry_capacity_lb,
    a.chilled_capacity_lb,
    a.frozen_capacity_lb,
    a.programs,
    a.storage_limits,
    a.program_limits,
    a.minimum_lb,
    a.usual_lb
from current_runs c
join runs r on r.run_id = c.run_id
join allocations a on a.run_id = c.run_id
join batches b on b.batch_id = a.batch_id
join files f on f.file_id = b.file_id
