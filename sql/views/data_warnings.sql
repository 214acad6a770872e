-- One row per open warning about data that was stored all the same.
select
    w.period,
    w.kind,
    w.agency_id,
    f.name as file_name,
    w.message
from warnings w
left join batches b on b.batch_id = w.batch_id
left join files f on f.file_id = b.file_id
where w.batch_id is null or b.status = 'current'
union all
select
    period,
    topic as kind,
    null as agency_id,
    null as file_name,
    message
from journal_warnings
