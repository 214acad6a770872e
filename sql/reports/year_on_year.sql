-- Each month beside the same month a year before.
-- The earlier figures are null where that month was not allocated.
select
    this.period,
    this.supply_lb,
    earlier.supply_lb as earlier_supply_lb,
    this.supply_lb / nullif(earlier.supply_lb, 0) - 1 as supply_growth,
    this.demand_lb / nullif(earlier.demand_lb, 0) - 1 as demand_growth,
    this.equity,
    earlier.equity as earlier_equity
from monthly_kpis this
left join monthly_kpis earlier
    on earlier.year = this.year - 1 and earlier.month_number = this.month_number
order by this.period;
