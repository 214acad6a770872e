-- One row per month and agency among the ten whose capacity is most worth raising, and ten for storage:
-- what raising that one agency's limit would gain under the month's policy.
select
    c.period,
    c.run_id,
    v.priority,
    a.agency_id,
    a.agency_name,
    a.capacity_lb,
    a.capacity_source,
    a.fill_rate,
    v.target_fill_rate,
    v.extra_capacity_lb,
    v.equity_gain,
    v.shipped_gain_lb,
    v.storage,
    v.is_upper_bound,
    a.county
from current_runs c
join advice v on v.run_id = c.run_id
join allocations a on a.run_id = v.run_id and a.agency_id = v.agency_id
