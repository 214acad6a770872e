-- One row per month that has shipments: how fair they were, and how fair they could have been.
select
    m.period,
    m.shipped_lb,
    m.unlisted_lb,
    m.agencies,
    m.agencies_unserved,
    m.equity,
    m.utiloquity,
    m.people_equity,
    m.min_fill_rate,
    m.best_equity,
    m.demand_lb,
    m.to_move_lb,
    m.furthest_behind,
    m.furthest_behind_fill_rate,
    m.is_finished,
    m.year,
    m.month_number,
    k.shipped_equity as county_equity,
    k.best_shipped_equity as best_county_equity
from actual_months m
left join county_measures k on k.period = m.period
