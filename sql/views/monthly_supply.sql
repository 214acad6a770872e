-- One row per month that has donations, with each receipt counted once.
select
    period,
    supply_lb,
    receipts
from supplies
