-- One row per allocated month, from its current run.
select
    r.period,
    r.run_id,
    r.policy,
    r.position,
    r.theta,
    r.theta_lower,
    r.theta_upper,
    r.regime,
    r.supply_lb,
    r.allocated_lb,
    r.leftover_lb,
    r.efficiency,
    r.equity,
    r.utiloquity,
    r.people_equity,
    r.price_of_equity,
    r.min_fill_rate,
    r.agencies,
    r.agencies_unserved,
    r.demand_lb,
    r.order_lb,
    r.ceiling,
    r.price_of_efficiency,
    r.fill_rate_gini,
    r.fill_rate_cv,
    r.fill_rate_variance,
    r.fill_rate_mad,
    r.fill_rate_range,
    r.utilization_gini,
    r.utilization_cv,
    r.utilization_variance,
    r.utilization_mad,
    r.utilization_range,
    r.year,
    r.month_number,
    r.census_period,
    c.approval_id is not null as is_approved,
    p.person as approved_by,
    p.created_at as approved_at,
    coalesce(s.supply_lb, 0) - r.supply_lb as supply_change_lb,
    c.demand_change_lb,
    c.capacity_change_lb,
    r.available_lb,
    r.round_number as rounds,
    r.hindsight_equity,
    r.hindsight_lb,
    k.allocated_equity as county_equity,
    r.reserve_lb,
    r.usual_supply_lb,
    case
        when l.closing_lb is null then r.available_lb - r.order_lb - r.reserve_lb
        when l.closing_lb > r.reserve_lb then l.closing_lb - r.reserve_lb
        else 0
    end as left_lb
from current_runs c
join runs r on r.run_id = c.run_id
left join approvals p on p.approval_id = c.approval_id
left join supplies s on s.period = c.period
left join county_measures k on k.period = c.period
left join (select period, sum(closing_lb) as closing_lb from lots group by period) l
    on l.period = c.period
