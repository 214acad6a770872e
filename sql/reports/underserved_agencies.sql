-- Agencies that got under 90% of the overall fill rate for two or more months in a row.
-- One row per such stretch. The overall rate is the month's pounds over its demand.
-- Until a month is allocated, the pounds are those that shipped.
with months as (
    select
        a.agency_id,
        a.agency_name,
        a.period,
        a.year * 12 + a.month_number as month_count,
        a.demand_lb,
        a.allocated_lb as pounds,
        a.fill_rate,
        k.demand_lb as all_demand_lb,
        k.allocated_lb as all_lb,
        'allocations' as source
    from current_allocations a
    join monthly_kpis k on k.run_id = a.run_id
    union all
    select
        a.same_as,
        a.agency_name,
        a.period,
        a.year * 12 + a.month_number,
        a.demand_lb,
        a.shipped_lb,
        a.fill_rate,
        k.demand_lb,
        k.shipped_lb - k.unlisted_lb,
        'shipments'
    from actual_fill_rates a
    join actual_kpis k on k.period = a.period
    where a.is_finished and not exists (select 1 from monthly_kpis)
),
short_months as (
    select
        agency_id,
        agency_name,
        period,
        source,
        demand_lb * all_lb / all_demand_lb - pounds as short_lb,
        -- The same number throughout a run of consecutive months.
        month_count - row_number() over (partition by agency_id order by period) as stretch
    from months
    where fill_rate * all_demand_lb < 0.9 * all_lb
)
select
    agency_id,
    max(agency_name collate "binary") as agency_name,
    min(period) as first_period,
    max(period) as last_period,
    count(*) as months,
    sum(short_lb) as short_lb,
    source
from short_months
group by agency_id, stretch, source
having count(*) >= 2
order by months desc, short_lb desc, agency_id collate "binary", first_period;
