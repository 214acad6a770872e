"""Warn of program food that was shipped to agencies which may not take it."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.records import Batch, DataWarning
from foodbank.stock.programs import takes_programs
from foodbank.words import LEAST_SHOWN_LB, amount, some

WRONG_PROGRAM_WARNING = "wrong-program"
_MOST_AGENCIES_NAMED = 20


def wrong_program_warnings(
    period: date, lines: pd.DataFrame, agencies: pd.DataFrame, batches: Mapping[int, Batch]
) -> Iterator[DataWarning]:
    """Yield a warning for each file and program with food for agencies that do not list it.

    `lines` have the census's `agency_id` where it has one, `program`, `pounds`, `batch_id` and
    `row_number`. Food that came back within the month is left out.
    """
    if agencies.empty:  # A month with no census has a warning of its own.
        return
    names = dict(zip(agencies.agency_id, agencies.agency_name, strict=True))
    for program, of_program in lines[lines.program != ""].groupby("program"):
        may_take = agencies.agency_id[takes_programs(agencies, [program])[:, 0]]
        barred = of_program[~of_program.agency_id.isin(may_take)]
        kept_lb = barred.groupby("agency_id").pounds.transform("sum")
        barred = barred[(kept_lb >= LEAST_SHOWN_LB) & (barred.pounds > 0)]
        for batch_id, of_batch in barred.groupby("batch_id"):
            got = [
                f"{names.get(agency_id, agency_id)} ({amount(total_lb(rows.pounds))} lb, "
                f"row {rows.row_number.min()})"
                for agency_id, rows in of_batch.groupby("agency_id")
            ]
            message = (
                f"{batches[batch_id].name}, {period:%Y-%m}: {program} food went to agencies that "
                f"the census does not list for it: {some(got, _MOST_AGENCIES_NAMED)}. If it was "
                f"other food, give those rows their program. If an agency may have {program} food, "
                "add that to its programs in the census. Otherwise ask for the food back."
            )
            yield DataWarning(period, WRONG_PROGRAM_WARNING, message)
