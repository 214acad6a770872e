-- Each agency's pounds and fill rate so far in the latest year, the furthest behind first.
-- An agency that has left the census stands as of its last month.
with ranked as (
    select
        period,
        agency_id,
        agency_name,
        months,
        allocated_lb,
        demand_lb,
        fill_rate,
        row_number() over (partition by same_as order by period desc) as from_last
    from agency_year_to_date
    where year = (select max(year) from monthly_kpis)
)
select
    agency_id,
    agency_name,
    period as last_period,
    months,
    allocated_lb,
    demand_lb,
    fill_rate
from ranked
where from_last = 1
order by fill_rate is null, round(cast(fill_rate as numeric), 9), agency_id collate "binary";
