-- One row per census row ever stored. A standing census has no period.
select
    b.period,
    a.agency_id,
    a.agency_name,
    a.county,
    a.people,
    a.demand_lb,
    a.capacity_lb,
    a.distributed_lb,
    f.name as file_name,
    f.sha256,
    b.sheet,
    a.row_number,
    b.status,
    f.ingested_at,
    b.ended_at,
    a.dry_capacity_lb,
    a.chilled_capacity_lb,
    a.frozen_capacity_lb,
    a.programs,
    a.delivery_days,
    a.closed,
    a.declines,
    a.minimum_lb
from census_rows a
join batches b on b.batch_id = a.batch_id
join files f on f.file_id = b.file_id
