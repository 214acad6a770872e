-- One row per receipt ever stored, whether it counts or not.
select
    b.period,
    r.date,
    r.pounds,
    r.donor,
    r.category,
    r.receipt_id,
    f.name as file_name,
    f.sha256,
    b.sheet,
    r.row_number,
    case when b.status = 'current' and r.is_copy then 'copy' else b.status end as status,
    f.ingested_at,
    b.ended_at,
    r.storage,
    r.program,
    r.best_before,
    r.part,
    r.item,
    r.item_name,
    r.cases,
    r.case_lb
from receipts r
join batches b on b.batch_id = r.batch_id
join files f on f.file_id = b.file_id
