-- One row per round ever issued. Equity and expired pounds are the month's so far.
select
    r.period,
    r.round_number,
    r.through_date,
    r.run_id,
    r.created_at,
    i.cancelled_at is null as is_in_force,
    i.cancelled_at,
    (select coalesce(sum(o.to_ship_lb), 0) from orders o where o.run_id = r.run_id) as order_lb,
    (select coalesce(sum(d.expired_lb), 0) from draws d where d.run_id = r.run_id) as expired_lb,
    r.equity,
    r.policy,
    r.version,
    r.solver_status,
    r.flow_run_id
from rounds i
join runs r on r.run_id = i.run_id
