-- One row per run and version of a file that gave it receipts or agencies.
select
    r.run_id,
    r.period,
    f.kind,
    f.name as file_name,
    f.sha256
from runs r
join run_batches u on u.run_id = r.run_id
join batches b on b.batch_id = u.batch_id
join files f on f.file_id = b.file_id
where r.run_id not in (select run_id from rounds)
group by r.run_id, r.period, f.kind, f.name, f.sha256
