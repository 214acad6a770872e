-- What changed for each agency between a month's current run and the run before it.
-- An agency that is in only one of the two has 0 lb in the other.
with pairs as (
    select
        this.period,
        this.run_id as new_run_id,
        max(earlier.run_id) as old_run_id
    from run_history this
    join run_history earlier on earlier.period = this.period and earlier.run_id < this.run_id
    where this.is_current
    group by this.period, this.run_id
),
both_runs as (
    select
        p.period,
        p.old_run_id,
        p.new_run_id,
        a.agency_id,
        max(a.agency_name collate "binary") as agency_name,
        sum(case when a.run_id = p.old_run_id then a.order_lb else 0 end) as old_order_lb,
        sum(case when a.run_id = p.new_run_id then a.order_lb else 0 end) as new_order_lb
    from pairs p
    join allocation_history a on a.run_id in (p.old_run_id, p.new_run_id)
    group by p.period, p.old_run_id, p.new_run_id, a.agency_id
)
select
    period,
    old_run_id,
    new_run_id,
    agency_id,
    agency_name,
    old_order_lb,
    new_order_lb,
    new_order_lb - old_order_lb as change_lb
from both_runs
where new_order_lb <> old_order_lb
order by period, abs(new_order_lb - old_order_lb) desc, agency_id collate "binary";
