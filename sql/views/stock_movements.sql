-- One row per movement of stock, through the latest round. Pounds that come in are positive.
select
    e.date,
    e.movement,
    e.item,
    e.kind,
    nullif(e.program, '') as program,
    e.agency_id,
    e.pounds,
    f.name as file_name,
    e.row_number,
    nullif(b.sheet, '') as sheet,
    e.period,
    e.item_name,
    e.storage,
    e.last_day,
    e.pounds / nullif(e.case_lb, 0) as cases,
    nullif(e.case_lb, 0) as case_lb,
    e.reason,
    e.is_category
from journal_entries e
left join batches b on b.batch_id = e.batch_id
left join files f on f.file_id = b.file_id
