-- One row per line of a shipment ever stored. Those with the status 'current' count.
select
    b.period,
    r.date,
    r.pounds,
    r.agency_id,
    r.agency_name,
    r.order_id,
    r.item,
    r.item_name,
    r.category,
    r.storage,
    r.program,
    r.cases,
    r.case_lb,
    f.name as file_name,
    f.sha256,
    b.sheet,
    r.row_number,
    r.part,
    case when b.status = 'current' and r.is_copy then 'copy' else b.status end as status,
    f.ingested_at,
    b.ended_at,
    r.county
from shipment_rows r
join batches b on b.batch_id = r.batch_id
join files f on f.file_id = b.file_id
