-- Pounds and meals that really shipped to each county in each calendar quarter.
-- Agencies with no county, or not on the census, stand together under a null county.
with by_quarter as (
    select
        year,
        (month_number + 2) / 3 as quarter,
        county,
        same_as,
        shipped_lb,
        meals
    from agency_shipments
)
select
    year,
    quarter,
    county,
    count(distinct same_as) as agencies,
    sum(shipped_lb) as shipped_lb,
    sum(meals) as meals
from by_quarter
group by year, quarter, county
order by year, quarter, county is null, county collate "binary";
