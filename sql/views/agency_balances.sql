-- One row per agency, kind and program whose balance is not 0 after the latest round's lists.
select
    agency_id,
    kind,
    nullif(program, '') as program,
    owed_lb,
    agency_name
from journal_balances
