-- One row per month and agency that its capacity or storage held back.
-- missed_lb is what it alone would have got with no limit of its own, up to the month's ceiling,
-- less what it got. The pounds come from what was left, and then from the highest fill rates.
with agencies as (
    select
        c.period,
        c.run_id,
        a.agency_id,
        a.agency_name,
        a.limited_by,
        a.storage_limits,
        a.demand_lb,
        a.allocated_lb,
        a.fill_rate,
        r.ceiling,
        r.leftover_lb
    from current_runs c
    join runs r on r.run_id = c.run_id
    join allocations a on a.run_id = c.run_id
    where a.limited_by not in ('no-demand', 'left', 'minimum')
),
held as (
    select
        period,
        run_id,
        agency_id,
        agency_name,
        limited_by,
        storage_limits,
        demand_lb,
        allocated_lb,
        fill_rate,
        ceiling
    from agencies
    where limited_by in ('capacity', 'no-capacity', 'storage')
),
-- A pool is the food that was left, with that of the agencies from some fill rate up.
pools as (
    select
        run_id,
        fill_rate,
        max(leftover_lb) + sum(sum(allocated_lb)) over richest_first as pool_lb,
        sum(sum(demand_lb)) over richest_first as demand_lb,
        row_number() over richest_first as place,
        count(*) over (partition by run_id) as places
    from agencies
    group by run_id, fill_rate
    window richest_first as (partition by run_id order by fill_rate desc)
),
-- A month with 200 pools or more tries an even sample of them, so that the view stays quick.
tried_pools as (
    select
        run_id,
        fill_rate,
        pool_lb,
        demand_lb
    from pools
    where place - 1 = (place - 1) / (1 + places / 200) * (1 + places / 200)
),
-- An agency reaches the best fill rate that it could share with any pool that is richer than it.
reached as (
    select
        h.run_id,
        h.agency_id,
        max((p.pool_lb + h.allocated_lb) / (p.demand_lb + h.demand_lb)) as fill_rate
    from held h
    join tried_pools p on p.run_id = h.run_id and p.fill_rate > h.fill_rate
    group by h.run_id, h.agency_id
)
select
    h.period,
    h.run_id,
    h.agency_id,
    h.agency_name,
    h.limited_by,
    h.storage_limits,
    h.fill_rate,
    h.ceiling,
    case
        when r.fill_rate is null then 0
        when r.fill_rate > h.ceiling then h.ceiling * h.demand_lb - h.allocated_lb
        else r.fill_rate * h.demand_lb - h.allocated_lb
    end as missed_lb
from held h
left join reached r on r.run_id = h.run_id and r.agency_id = h.agency_id
