-- One row per month, county and agency that serves it: the agency's pounds that count there.
select
    t.period,
    t.county,
    t.agency_id,
    t.agency_name,
    t.allocated_lb,
    t.shipped_lb,
    coalesce(s.same_as, t.agency_id) as same_as
from county_agency_totals t
left join agency_aliases s on s.agency_id = t.agency_id
