-- One row per month, agency, kind and program: what really shipped, less returns.
select
    t.period,
    t.agency_id,
    a.agency_name,
    a.county,
    t.kind,
    nullif(t.program, '') as program,
    t.shipped_lb,
    t.shipped_lb / m.lb_per_meal as meals,
    a.is_listed,
    m.year,
    m.month_number,
    coalesce(s.same_as, t.agency_id) as same_as
from shipped_totals t
join actual_agencies a on a.period = t.period and a.agency_id = t.agency_id
join actual_months m on m.period = t.period
left join agency_aliases s on s.agency_id = t.agency_id
