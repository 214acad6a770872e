-- Agencies that got under 90% of the overall fill rate for two or more months in a row.
-- One row per such stretch. The overall rate is the month's pounds shipped over its demand.
with short_months as (
    select
        a.agency_id,
        a.agency_name,
        a.period,
        a.demand_lb * k.allocated_lb / k.demand_lb - a.allocated_lb as short_lb,
        -- The same number throughout a run of consecutive months.
        a.year * 12 + a.month_number
            - row_number() over (partition by a.agency_id order by a.period) as stretch
    from current_allocations a
    join monthly_kpis k on k.run_id = a.run_id
    where a.fill_rate * k.demand_lb < 0.9 * k.allocated_lb
)
select
    agency_id,
    max(agency_name collate "binary") as agency_name,
    min(period) as first_period,
    max(period) as last_period,
    count(*) as months,
    sum(short_lb) as short_lb
from short_months
group by agency_id, stretch
having count(*) >= 2
order by months desc, short_lb desc, agency_id collate "binary", first_period;
