-- Who received each item, and when. For a recall, add --item CODE.
-- `source` says how that is known. An open pick list has not shipped yet, and can still be stopped.
-- Somebody may have picked from a withdrawn pick list, so ask that agency too.
-- A shipment that names no item is put down to the items that it probably was.
with shipments as (
    select
        s.item,
        s.item_name,
        s.agency_id,
        s.date,
        s.cases,
        s.pounds,
        s.file_name,
        s.sheet,
        s.row_number
    from shipment_history s
    where s.status = 'current'
),
-- The rows of files that the journal holds. It books one under a category, whatever item the row
-- names, if that food was received with no item.
booked_rows as (
    select
        file_name,
        coalesce(sheet, '') as sheet,
        row_number,
        date,
        max(case when is_category then 1 else 0 end) as is_under_a_category
    from stock_movements
    where movement = 'shipped' and file_name is not null
    group by file_name, sheet, row_number, date
),
-- Those, the shipments since the latest round, and all shipments while `deliveries` is off.
known_by_file as (
    select
        s.item,
        s.item_name,
        s.agency_id,
        s.date,
        s.cases,
        s.pounds,
        s.file_name,
        s.sheet,
        s.row_number
    from shipments s
    left join booked_rows b
        on b.file_name = s.file_name and b.sheet = s.sheet and b.row_number = s.row_number
            and b.date = s.date
    where s.item is not null and (b.date is null or b.is_under_a_category = 1)
),
known_by_journal as (
    select
        m.item,
        m.item_name,
        m.agency_id,
        m.date,
        m.file_name,
        -m.cases as cases,
        -m.pounds as pounds
    from stock_movements m
    left join known_by_file f
        on f.file_name = m.file_name and f.sheet = coalesce(m.sheet, '')
            and f.row_number = m.row_number and f.date = m.date
    where m.movement = 'shipped' and f.date is null
),
-- The days on which an agency's own shipments name every item that it got.
itemised as (
    select
        agency_id,
        date
    from shipments
    where date > (select max(through_date) from delivery_rounds)
    group by agency_id, date
    having count(item) = count(*)
),
-- Until the journal has reached a list's day, only such shipments take the list's place.
still_open as (
    select
        l.item,
        l.item_name,
        l.agency_id,
        l.delivery_date as date,
        l.cases,
        l.pounds
    from delivery_lines l
    left join itemised i on i.agency_id = l.agency_id and i.date = l.delivery_date
    where not (l.is_confirmed and i.date is not null)
        and l.delivery_date > (select max(through_date) from delivery_rounds)
        and not exists (
            select 1 from stock_movements m
            where m.date = l.delivery_date and m.agency_id = l.agency_id and m.movement = 'shipped'
                and (m.file_name is null or l.is_confirmed)
        )
),
withdrawn_by_round as (
    select
        item,
        max(item_name collate "binary") as item_name,
        agency_id,
        delivery_date as date,
        sum(cases) as cases,
        sum(pounds) as pounds
    from withdrawn_lines
    group by run_id, item, agency_id, delivery_date
),
-- Of several withdrawn lists for one agency and day, at most one was picked.
withdrawn as (
    select
        item,
        max(item_name collate "binary") as item_name,
        agency_id,
        date,
        max(cases) as cases,
        max(pounds) as pounds
    from withdrawn_by_round
    group by item, agency_id, date
),
everything as (
    select
        item, item_name, agency_id, date, cases, pounds,
        case when file_name is null then 'pick list, not read back' else 'shipments' end as source
    from known_by_journal
    union all
    select item, item_name, agency_id, date, cases, pounds, 'shipments' from known_by_file
    union all
    select item, item_name, agency_id, date, cases, pounds, 'open pick list' from still_open
    union all
    select item, item_name, agency_id, date, cases, pounds, 'withdrawn pick list' from withdrawn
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
