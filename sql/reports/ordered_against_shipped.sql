-- Each agency's orders against what it was really sent, the furthest short first.
-- Only months that have both an allocation and shipments count.
with ordered as (
    select
        a.period,
        y.same_as,
        a.agency_name,
        a.order_lb,
        0 as shipped_lb
    from current_allocations a
    join agency_year_to_date y on y.period = a.period and y.agency_id = a.agency_id
    where a.period in (select period from actual_kpis)
),
shipped as (
    select
        period,
        same_as,
        agency_name,
        0 as order_lb,
        shipped_lb
    from agency_shipments
    where period in (select period from monthly_kpis)
),
either as (
    select period, same_as, agency_name, order_lb, shipped_lb from ordered
    union all
    select period, same_as, agency_name, order_lb, shipped_lb from shipped
)
select
    same_as as agency_id,
    max(agency_name collate "binary") as agency_name,
    count(distinct period) as months,
    sum(order_lb) as order_lb,
    sum(shipped_lb) as shipped_lb,
    sum(shipped_lb) - sum(order_lb) as difference_lb,
    sum(shipped_lb) / nullif(sum(order_lb), 0) as shipped_share
from either
group by same_as
order by difference_lb, same_as collate "binary";
