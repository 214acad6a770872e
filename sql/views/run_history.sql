-- One row per run ever made, with the settings it used.
select
    r.run_id,
    r.period,
    r.created_at,
    c.run_id is not null as is_current,
    r.policy,
    r.theta,
    r.efficiency,
    r.equity,
    r.utiloquity,
    r.version,
    r.solver_status,
    r.flow_run_id,
    r.regime,
    r.position,
    r.theta_lower,
    r.theta_upper,
    r.supply_lb,
    r.allocated_lb,
    r.lb_per_meal,
    r.meals_per_day,
    r.round_to_lb,
    r.census_period,
    r.inputs_sha256,
    r.capacity_headroom,
    r.stocking,
    case when r.service_area is null then 'agency' else 'county' end as need_by,
    r.service_area,
    r.keep_share
from runs r
left join current_runs c on c.run_id = r.run_id
where r.run_id not in (select run_id from rounds)
