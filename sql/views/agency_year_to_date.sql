-- One row per month and agency: its totals from January through that month.
with so_far as (
    select
        r.period,
        r.year,
        a.agency_id,
        a.agency_name,
        coalesce(s.same_as, a.agency_id) as same_as,
        count(*) over this_year as months,
        sum(a.allocated_lb) over this_year as allocated_lb,
        sum(a.order_lb) over this_year as order_lb,
        sum(a.demand_lb) over this_year as demand_lb
    from current_runs c
    join runs r on r.run_id = c.run_id
    join allocations a on a.run_id = c.run_id
    left join agency_aliases s on s.agency_id = a.agency_id
    window this_year as (partition by coalesce(s.same_as, a.agency_id), r.year order by r.period)
)
select
    period,
    year,
    agency_id,
    agency_name,
    months,
    allocated_lb,
    order_lb,
    demand_lb,
    allocated_lb / nullif(demand_lb, 0) as fill_rate,
    same_as
from so_far
