-- Each agency's pounds and fill rate so far in the latest year, the furthest behind first.
-- An agency that has left the census stands as of its last month.
-- Until a month is allocated, the pounds are those that shipped.
with so_far as (
    select
        period,
        agency_id,
        agency_name,
        same_as,
        months,
        allocated_lb,
        demand_lb,
        'allocations' as source
    from agency_year_to_date
    where year = (select max(year) from monthly_kpis)
    union all
    select
        period,
        agency_id,
        agency_name,
        same_as,
        count(*) over this_year,
        sum(shipped_lb) over this_year,
        sum(demand_lb) over this_year,
        'shipments'
    from actual_fill_rates
    where is_finished
        and year = (select max(year) from actual_kpis where is_finished)
        and not exists (select 1 from monthly_kpis)
    window this_year as (partition by same_as order by period)
),
ranked as (
    select
        period,
        agency_id,
        agency_name,
        months,
        allocated_lb,
        demand_lb,
        allocated_lb / nullif(demand_lb, 0) as fill_rate,
        source,
        row_number() over (partition by same_as order by period desc) as from_last
    from so_far
)
select
    agency_id,
    agency_name,
    period as last_period,
    months,
    allocated_lb,
    demand_lb,
    fill_rate,
    source
from ranked
where from_last = 1
order by fill_rate is null, round(cast(fill_rate as numeric), 9), agency_id collate "binary";
