-- One row per item and last day, at the latest round. An item that came as several kinds or
-- programs, or in several sizes of case, has a row for each.
select
    item,
    kind,
    nullif(program, '') as program,
    last_day,
    sum(on_hand_lb) / nullif(case_lb, 0) as cases,
    sum(on_hand_lb) as on_hand_lb,
    sum(reserved_lb) as reserved_lb,
    max(item_name) as item_name,
    storage,
    nullif(case_lb, 0) as case_lb,
    max(case when is_date_stated then 1 else 0 end) = 1 as is_date_stated
from journal_lots
group by item, kind, journal_lots.program, last_day, storage, journal_lots.case_lb
