-- One row each time a month was approved or reopened.
select
    p.approval_id,
    r.period,
    p.run_id,
    p.action,
    p.person,
    p.created_at
from approvals p
join runs r on r.run_id = p.run_id
