-- Agencies that capacity held back in the last twelve allocated months, and by how much.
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
    count(*) as months_held,
    min(a.fill_rate) as lowest_fill_rate,
    sum(r.ceiling * a.demand_lb - a.allocated_lb) as missed_lb
from current_allocations a
join recent r on r.run_id = a.run_id
where a.limited_by in ('capacity', 'no-capacity')
group by a.agency_id
order by missed_lb desc, a.agency_id collate "binary";
