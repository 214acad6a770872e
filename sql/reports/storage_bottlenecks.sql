-- Agencies that a storage limit held back in the last twelve allocated months, and by how much.
-- missed_lb is what they would have got at each month's ceiling, less what they got.
with recent as (
    select
        run_id,
        ceiling
    from monthly_kpis
    order by period desc
    limit 12
)
select
    a.agency_id,
    max(a.agency_name collate "binary") as agency_name,
    a.storage_limits,
    count(*) as months_held,
    min(a.fill_rate) as lowest_fill_rate,
    sum(r.ceiling * a.demand_lb - a.allocated_lb) as missed_lb
from current_allocations a
join recent r on r.run_id = a.run_id
where a.limited_by in ('storage', 'no-capacity') and a.storage_limits is not null
    -- One within 1% of the ceiling has the largest share there is, and is not held back.
    and a.fill_rate < 0.99 * r.ceiling
group by a.agency_id, a.storage_limits
order by missed_lb desc, a.agency_id collate "binary", a.storage_limits collate "binary";
