-- One row per fault in a row left out by --skip-bad-rows, while the rest of its file counts.
select
    f.kind,
    f.name as file_name,
    f.sha256,
    j.sheet,
    j.row_number,
    j.column_name,
    j.value,
    j.reason
from rejections j
join files f on f.file_id = j.file_id
where f.file_id in (select file_id from batches where status = 'current')
