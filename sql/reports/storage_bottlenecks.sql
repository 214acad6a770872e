-- Agencies that a storage limit held back in the last twelve allocated months, and by how much.
-- missed_lb is what each would have got with no limit of its own, less what it got.
with recent as (
    select run_id
    from monthly_kpis
    order by period desc
    limit 12
)
select
    m.agency_id,
    max(m.agency_name collate "binary") as agency_name,
    m.storage_limits,
    count(*) as months_held,
    min(m.fill_rate) as lowest_fill_rate,
    sum(m.missed_lb) as missed_lb
from missed_pounds m
join recent r on r.run_id = m.run_id
where m.limited_by in ('storage', 'no-capacity') and m.storage_limits is not null
    -- One within 1% of the ceiling has the largest share there is, and is not held back.
    and m.fill_rate < 0.99 * m.ceiling
group by m.agency_id, m.storage_limits
order by missed_lb desc, m.agency_id collate "binary", m.storage_limits collate "binary";
