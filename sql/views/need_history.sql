-- One row per row of a need file ever stored. Those with the status 'current' count.
select
    r.year,
    r.fips,
    r.county,
    r.state,
    r.people,
    r.demand_lb,
    f.name as file_name,
    f.sha256,
    b.sheet,
    r.row_number,
    b.status,
    f.ingested_at,
    b.ended_at
from need_rows r
join batches b on b.batch_id = r.batch_id
join files f on f.file_id = b.file_id
