-- One row per month and county of the service area. A county with no agency has 0 lb.
select
    period,
    county,
    fips,
    people,
    demand_lb,
    agencies,
    allocated_lb,
    shipped_lb,
    capacity_lb,
    best_lb
from county_totals
