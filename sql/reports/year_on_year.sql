-- Each month beside the same month a year before.
-- The earlier figures are null where that month has none.
-- Until a month is allocated, the figures are those of shipments, and supply_lb is what shipped.
with months as (
    select period, year, month_number, supply_lb, demand_lb, equity, 'allocations' as source
    from monthly_kpis
    union all
    select period, year, month_number, shipped_lb, demand_lb, equity, 'shipments'
    from actual_kpis
    where is_finished and not exists (select 1 from monthly_kpis)
)
select
    this.period,
    this.supply_lb,
    earlier.supply_lb as earlier_supply_lb,
    this.supply_lb / nullif(earlier.supply_lb, 0) - 1 as supply_growth,
    this.demand_lb / nullif(earlier.demand_lb, 0) - 1 as demand_growth,
    this.equity,
    earlier.equity as earlier_equity,
    this.source
from months this
left join months earlier
    on earlier.year = this.year - 1 and earlier.month_number = this.month_number
order by this.period;
