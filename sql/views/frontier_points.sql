-- One row per stored frontier point of a month's current run.
select
    c.period,
    c.run_id,
    f.theta_from,
    f.theta_to,
    f.ceiling,
    f.efficiency,
    f.equity,
    f.utiloquity,
    f.is_chosen,
    f.is_no_waste,
    f.point
from current_runs c
join frontier f on f.run_id = c.run_id
