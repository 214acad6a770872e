-- Each program's inventory by month and item, in cases and pounds. Needs `deliveries`.
-- opening + received - shipped - discarded - expired + counted = closing, where counted is what
-- counts added or, if negative, took away. Cases are null for an item that ships by the pound.
with movements as (
    select
        period,
        program,
        item,
        item_name,
        movement,
        cases,
        pounds
    from stock_movements
    where program is not null
),
months as (
    select period from stock_ledger where period <= (select max(period) from stock_movements)
    union
    select period from stock_movements
),
items as (
    select
        program,
        item,
        max(item_name collate "binary") as item_name,
        min(period) as first_period,
        -- What the item's cases are in a month that moves none.
        case when count(cases) > 0 then 0 end as no_cases
    from movements
    group by program, item
),
moved as (
    select
        period,
        program,
        item,
        sum(case when movement = 'received' then cases end) as received_cases,
        sum(case when movement = 'shipped' then -cases end) as shipped_cases,
        sum(case when movement = 'discarded' then -cases end) as discarded_cases,
        sum(case when movement = 'expired' then -cases end) as expired_cases,
        sum(case when movement = 'counted' then cases end) as counted_cases,
        sum(cases) as net_cases,
        sum(case when movement = 'received' then pounds end) as received_lb,
        sum(case when movement = 'shipped' then -pounds end) as shipped_lb,
        sum(case when movement = 'discarded' then -pounds end) as discarded_lb,
        sum(case when movement = 'expired' then -pounds end) as expired_lb,
        sum(case when movement = 'counted' then pounds end) as counted_lb,
        sum(pounds) as net_lb
    from movements
    group by period, program, item
),
-- An item keeps a row through the months in which it only stands on the shelf.
every_month as (
    select
        m.period,
        i.program,
        i.item,
        i.item_name,
        coalesce(v.received_cases, i.no_cases) as received_cases,
        coalesce(v.shipped_cases, i.no_cases) as shipped_cases,
        coalesce(v.discarded_cases, i.no_cases) as discarded_cases,
        coalesce(v.expired_cases, i.no_cases) as expired_cases,
        coalesce(v.counted_cases, i.no_cases) as counted_cases,
        coalesce(v.net_cases, i.no_cases) as net_cases,
        sum(coalesce(v.net_cases, i.no_cases)) over so_far as closing_cases,
        coalesce(v.received_lb, 0) as received_lb,
        coalesce(v.shipped_lb, 0) as shipped_lb,
        coalesce(v.discarded_lb, 0) as discarded_lb,
        coalesce(v.expired_lb, 0) as expired_lb,
        coalesce(v.counted_lb, 0) as counted_lb,
        coalesce(v.net_lb, 0) as net_lb,
        sum(coalesce(v.net_lb, 0)) over so_far as closing_lb,
        v.period is not null as has_moved
    from items i
    join months m on m.period >= i.first_period
    left join moved v on v.period = m.period and v.program = i.program and v.item = i.item
    window so_far as (partition by i.program, i.item order by m.period)
)
select
    period,
    program,
    item,
    item_name,
    round(cast(closing_cases - net_cases as numeric), 4) as opening_cases,
    round(cast(received_cases as numeric), 4) as received_cases,
    round(cast(shipped_cases as numeric), 4) as shipped_cases,
    round(cast(discarded_cases as numeric), 4) as discarded_cases,
    round(cast(expired_cases as numeric), 4) as expired_cases,
    round(cast(counted_cases as numeric), 4) as counted_cases,
    round(cast(closing_cases as numeric), 4) as closing_cases,
    round(cast(closing_lb - net_lb as numeric), 4) as opening_lb,
    round(cast(received_lb as numeric), 4) as received_lb,
    round(cast(shipped_lb as numeric), 4) as shipped_lb,
    round(cast(discarded_lb as numeric), 4) as discarded_lb,
    round(cast(expired_lb as numeric), 4) as expired_lb,
    round(cast(counted_lb as numeric), 4) as counted_lb,
    round(cast(closing_lb as numeric), 4) as closing_lb
from every_month
where has_moved or closing_lb > 0.005
order by period, program collate "binary", item collate "binary";
