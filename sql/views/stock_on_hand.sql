-- One row per item and last day, at the latest round. An item that came as several kinds or
-- programs, or in several sizes of case, has a row for each.
with lots_with_one_name as (
    select
        item,
        kind,
        program,
        last_day,
        storage,
        case_lb,
        on_hand_lb,
        reserved_lb,
        is_date_stated,
        -- Of several spellings, every database takes the same one.
        first_value(item_name) over (
            partition by item, kind, program, last_day, storage, case_lb
            order by item_name is null, item_name collate "binary" desc
        ) as item_name
    from journal_lots
)
select
    item,
    kind,
    nullif(program, '') as program,
    last_day,
    sum(on_hand_lb) / nullif(case_lb, 0) as cases,
    sum(on_hand_lb) as on_hand_lb,
    sum(reserved_lb) as reserved_lb,
    item_name,
    storage,
    nullif(case_lb, 0) as case_lb,
    max(case when is_date_stated then 1 else 0 end) = 1 as is_date_stated
from lots_with_one_name lot
group by item, kind, lot.program, last_day, storage, lot.case_lb, item_name
