-- One row per receipt that counts towards a month's supply.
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
where b.status = 'current' and not r.is_copy
