-- Pounds per person in each county and month.
-- Agencies whose census gives no count of people are left out.
select
    period,
    county,
    sum(people) as people,
    sum(allocated_lb) as allocated_lb,
    sum(allocated_lb) / nullif(sum(people), 0) as lb_per_person
from current_allocations
where people is not null
group by period, county
order by period, county is null, county collate "binary";
