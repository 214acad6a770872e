-- Who received each item, and when. For a recall, add --item CODE.
-- `source` says how that is known. An open pick list has not shipped yet, and can still be stopped.
-- A shipment that names no item is put down to the items that it probably was.
with booked as (
    select
        item,
        item_name,
        agency_id,
        date,
        file_name,
        row_number,
        -cases as cases,
        -pounds as pounds
    from stock_movements
    where movement = 'shipped'
),
-- Shipments since the latest round, and all shipments while `deliveries` is off.
not_booked as (
    select
        s.item,
        s.item_name,
        coalesce(s.agency_id, s.agency_name) as agency_id,
        s.date,
        s.cases,
        s.pounds
    from shipment_history s
    left join (select distinct file_name, row_number, date from booked) b
        on b.file_name = s.file_name and b.row_number = s.row_number and b.date = s.date
    where s.status = 'current' and s.item is not null and b.date is null
),
still_open as (
    select
        l.item,
        l.item_name,
        l.agency_id,
        l.delivery_date as date,
        l.cases,
        l.pounds
    from delivery_lines l
    where not l.is_confirmed
        and l.delivery_date > (select max(through_date) from delivery_rounds)
        and not exists (
            select 1 from stock_movements m
            where m.date = l.delivery_date and m.agency_id = l.agency_id
                and m.movement = 'shipped' and m.file_name is null
        )
),
everything as (
    select
        item, item_name, agency_id, date, cases, pounds,
        case when file_name is null then 'pick list, not read back' else 'shipments' end as source
    from booked
    union all
    select item, item_name, agency_id, date, cases, pounds, 'shipments' from not_booked
    union all
    select item, item_name, agency_id, date, cases, pounds, 'open pick list' from still_open
),
agencies as (
    select
        agency_id,
        max(agency_name collate "binary") as agency_name
    from census_history
    where status = 'current'
    group by agency_id
)
select
    e.item,
    max(e.item_name collate "binary") as item_name,
    e.agency_id,
    max(a.agency_name collate "binary") as agency_name,
    e.date,
    sum(e.cases) as cases,
    sum(e.pounds) as pounds,
    e.source
from everything e
left join agencies a on a.agency_id = e.agency_id
group by e.item, e.agency_id, e.date, e.source
having sum(e.pounds) <> 0 -- A row of 0 lb says that a line was not collected.
order by e.item collate "binary", e.date, e.agency_id collate "binary", e.source collate "binary";
