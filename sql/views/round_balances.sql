-- One row per round in force, agency, kind and program: how that round moved the balance.
select
    b.run_id,
    r.through_date,
    b.agency_id,
    b.kind,
    nullif(b.program, '') as program,
    b.ordered_lb,
    b.lapsed_lb,
    b.picked_lb,
    b.owed_lb
from issued_balances b
join rounds i on i.run_id = b.run_id
join runs r on r.run_id = b.run_id
where i.cancelled_at is null
