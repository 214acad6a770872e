-- Efficiency, equity and utiloquity by month, with the change from the allocated month before.
select
    period,
    policy,
    supply_lb,
    efficiency,
    equity,
    utiloquity,
    efficiency - lag(efficiency) over (order by period) as efficiency_change,
    equity - lag(equity) over (order by period) as equity_change
from monthly_kpis
order by period;
