-- One row per month that has shipments: how fair they were, and how fair they could have been.
select
    period,
    shipped_lb,
    unlisted_lb,
    agencies,
    agencies_unserved,
    equity,
    utiloquity,
    people_equity,
    min_fill_rate,
    best_equity,
    demand_lb,
    to_move_lb,
    furthest_behind,
    furthest_behind_fill_rate,
    is_finished,
    year,
    month_number
from actual_months
