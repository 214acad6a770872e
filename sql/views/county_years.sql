-- One row per month and county of the service area, over the twelve months that end with it.
with months_of_year as (
    select
        latest.period,
        m.period as month_period,
        m.lb_per_meal,
        count(*) over (partition by latest.period) as months
    from county_measures latest
    join county_measures m on m.month_count between latest.month_count - 11 and latest.month_count
),
sums as (
    select
        y.period,
        t.county,
        max(y.months) as months,
        sum(t.allocated_lb) as allocated_lb,
        sum(t.shipped_lb) as shipped_lb,
        -- A month counts by its shipments if it has any, and else by its allocations.
        sum(coalesce(t.shipped_lb, t.allocated_lb)) as counted_lb,
        sum(coalesce(t.shipped_lb, t.allocated_lb) / y.lb_per_meal) as meals
    from months_of_year y
    join county_totals t on t.period = y.month_period
    group by y.period, t.county
),
sized as (
    select
        s.period,
        s.county,
        s.months,
        s.allocated_lb,
        s.shipped_lb,
        s.counted_lb,
        s.meals,
        t.fips,
        t.people,
        -- Counties are compared by their people, or by their demand if any has no count of people.
        case
            when count(t.people) over area = count(*) over area then t.people
            else t.demand_lb
        end as size
    from sums s
    join county_totals t on t.period = s.period and t.county = s.county
    window area as (partition by s.period)
)
select
    period,
    county,
    months,
    allocated_lb,
    shipped_lb,
    counted_lb / nullif(people, 0) as lb_per_person,
    meals / nullif(people, 0) as meals_per_person,
    counted_lb / nullif(size, 0) * sum(size) over area / nullif(sum(counted_lb) over area, 0)
        as against_network,
    fips,
    people,
    counted_lb
from sized
window area as (partition by period)
