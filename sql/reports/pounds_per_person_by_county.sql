-- Pounds per person in each county and month.
-- Agencies whose census gives no count of people are left out.
-- Until a month is allocated, the pounds are those that shipped.
with censuses as (
    select
        period,
        agency_id,
        max(people) as people
    from census_history
    where status = 'current' and people is not null
    group by period, agency_id
),
-- A month uses the latest census on or before it, or else the standing one, which has no period.
shipped_months as (
    select
        k.period,
        (
            select max(c.period) from census_history c
            where c.status = 'current' and c.period <= k.period
        ) as census_period
    from actual_kpis k
    where not exists (select 1 from monthly_kpis)
),
agencies as (
    select period, county, people, allocated_lb as pounds, 'allocations' as source
    from current_allocations
    where people is not null
    union all
    select a.period, a.county, c.people, a.shipped_lb, 'shipments'
    from shipped_months m
    join actual_fill_rates a on a.period = m.period
    join censuses c on c.agency_id = a.agency_id
        and (c.period = m.census_period or (c.period is null and m.census_period is null))
)
select
    period,
    county,
    sum(people) as people,
    sum(pounds) as allocated_lb,
    sum(pounds) / nullif(sum(people), 0) as lb_per_person,
    source
from agencies
group by period, county, source
order by period, county is null, county collate "binary";
