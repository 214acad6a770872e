-- One row per month, kind, program and donor whose food expired in that month.
-- The donors of food with one last day share its expired pounds as they gave.
select
    period,
    kind,
    nullif(program, '') as program,
    nullif(donor, '') as donor,
    expired_lb
from expiries
