-- Agencies that capacity held back in the last twelve months, and by how much.
-- missed_lb is what each would have got with no limit of its own, less what it got.
-- Until a month is allocated, it goes by the fair shares of the pounds that shipped.
with recent as (
    select run_id
    from monthly_kpis
    order by period desc
    limit 12
),
recent_shipments as (
    select period
    from actual_kpis
    where is_finished and not exists (select 1 from monthly_kpis)
    order by period desc
    limit 12
),
fair_shares as (
    select
        a.period,
        a.same_as,
        a.agency_name,
        a.demand_lb,
        a.fair_share_lb,
        coalesce(a.capacity_lb < a.demand_lb and a.fair_share_lb > a.capacity_lb - 0.001, false)
            as is_held
    from actual_fill_rates a
    join recent_shipments r on r.period = a.period
    where a.demand_lb > 0 and a.fair_share_lb is not null
),
-- With no limit, an agency would share at one fill rate with those that have room.
with_room as (
    select
        period,
        sum(fair_share_lb) as pounds,
        sum(demand_lb) as demand_lb
    from fair_shares
    where not is_held
    group by period
),
held as (
    select m.agency_id, m.agency_name, m.fill_rate, m.missed_lb, 'allocations' as source
    from missed_pounds m
    join recent r on r.run_id = m.run_id
    where m.limited_by in ('capacity', 'no-capacity')
    union all
    select
        f.same_as,
        f.agency_name,
        f.fair_share_lb / f.demand_lb,
        f.demand_lb * (w.pounds + f.fair_share_lb) / (w.demand_lb + f.demand_lb) - f.fair_share_lb,
        'shipments'
    from fair_shares f
    join with_room w on w.period = f.period
    where f.is_held
)
select
    agency_id,
    max(agency_name collate "binary") as agency_name,
    count(*) as months_held,
    min(fill_rate) as lowest_fill_rate,
    sum(missed_lb) as missed_lb,
    source
from held
group by agency_id, source
order by missed_lb desc, agency_id collate "binary";
