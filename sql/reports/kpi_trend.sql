-- Efficiency, equity and utiloquity by month, with the change from the month before.
-- Until a month is allocated, the figures are those of shipments, and supply_lb is what shipped.
with months as (
    select period, policy, supply_lb, efficiency, equity, utiloquity, 'allocations' as source
    from monthly_kpis
    union all
    select period, null, shipped_lb, null, equity, utiloquity, 'shipments'
    from actual_kpis
    where is_finished and not exists (select 1 from monthly_kpis)
)
select
    period,
    policy,
    supply_lb,
    efficiency,
    equity,
    utiloquity,
    efficiency - lag(efficiency) over (order by period) as efficiency_change,
    equity - lag(equity) over (order by period) as equity_change,
    source
from months
order by period;
