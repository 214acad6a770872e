-- A draft census: the agencies that were served in the last three months, each with its county.
-- A month that is still running counts on top of the three. An agency's county is the census's, or
-- else the one to which most of its pounds went. Save the result with --csv in inbox/census.
with months as (
    select
        period,
        year * 12 + month_number as month_count,
        is_finished
    from actual_kpis
),
recent as (
    select period
    from months
    where month_count > coalesce((select max(month_count) from months where is_finished), 0) - 3
),
served as (
    select
        agency_id,
        agency_name,
        county,
        same_as,
        row_number() over (partition by same_as order by period desc) as recency,
        sum(shipped_lb) over (partition by same_as) as shipped_lb
    from agency_shipments
    where period in (select period from recent)
),
shipped_to as (
    select
        agency_id,
        county,
        row_number() over (
            partition by agency_id
            order by sum(case when status = 'current' then pounds else 0 end) desc,
                county collate "binary"
        ) as by_pounds
    from shipment_history
    where status in ('current', 'copy') and county is not null
        and period in (select period from recent)
    group by agency_id, county
)
select
    s.agency_id,
    s.agency_name,
    coalesce(s.county, t.county) as county
from served s
left join shipped_to t on t.agency_id = s.agency_id and t.by_pounds = 1
where s.recency = 1 and s.shipped_lb > 0
order by s.agency_id collate "binary";
