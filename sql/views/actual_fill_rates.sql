-- One row per month with shipments and agency on its census: what it was sent, beside its need.
-- fair_share_lb is what the no-waste policy would have given it of the same pounds.
select
    a.period,
    a.agency_id,
    a.agency_name,
    a.county,
    a.demand_lb,
    a.capacity_lb,
    a.shipped_lb,
    a.shipped_lb / nullif(a.demand_lb, 0) as fill_rate,
    a.best_lb as fair_share_lb,
    m.is_finished,
    m.year,
    m.month_number,
    coalesce(s.same_as, a.agency_id) as same_as
from actual_agencies a
join actual_months m on m.period = a.period
left join agency_aliases s on s.agency_id = a.agency_id
where a.is_listed
