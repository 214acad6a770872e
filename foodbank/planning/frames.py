"""The DataFrames that the Python API is given, checked and made into a round's inputs."""

import math
import re
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa

from foodbank import validation
from foodbank.columns import STORAGE_COLUMNS
from foodbank.errors import DataError
from foodbank.model.network import MOST_PROGRAMS
from foodbank.planning.checks import AGENCIES, SUPPLY, Fault
from foodbank.planning.networks import plain_stock, without_limits
from foodbank.pounds import total_lb
from foodbank.records import Draw
from foodbank.stock.kinds import MOST_KINDS, STANDARD_KINDS, InventorySettings

_ANSWERS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_MOST_FAULTS_SHOWN = 100


def round_inputs(
    agencies: pd.DataFrame, supply: float | pd.DataFrame
) -> tuple[pd.DataFrame, list[Draw]]:
    """Return the checked agencies, numbered from 0 in the order given, and the food on offer.

    Raises DataError with the row and column of each value that cannot be used.
    """
    if "demand_lb" not in agencies:
        raise DataError("agencies needs a column demand_lb: people × lb a day × days in the month.")
    given = agencies.reset_index(drop=True)
    rows = without_limits(
        pd.DataFrame({"agency_id": given.get("agency_id", given.index)}).astype(str)
    )
    figures = {name: given.get(name, np.nan) for name in ("demand_lb", "capacity_lb", "minimum_lb")}
    if isinstance(supply, pd.DataFrame):
        stock = _stock(supply)
        figures |= {name: given[name].map(_limit) for name in STORAGE_COLUMNS if name in given}
        rows["programs"] = _programs(given, {lot.program for lot in stock} - {""})
    elif math.isfinite(supply) and supply >= 0:
        stock = plain_stock(float(supply))
    else:
        raise DataError(f"The supply must be 0 lb or more, not {supply}.")
    return checked_figures(
        rows.assign(**figures), list(figures), AGENCIES, agencies.index, "Row"
    ), stock


def checked_figures(
    rows: pd.DataFrame, figures: list[str], schema: pa.DataFrameSchema, labels: pd.Index, noun: str
) -> pd.DataFrame:
    """Return the rows with their `figures` as floats. A fault names its row by noun and label."""
    faults: list[Fault] = []
    for name in figures:
        numbers = pd.to_numeric(rows[name], errors="coerce").astype(float)
        unreadable = np.flatnonzero(rows[name].notna() & numbers.isna())
        faults += [(int(row), name, "is not a number.") for row in unreadable]
        rows[name] = numbers
    if faults := faults or validation.faults(schema, rows):
        lines = [f"{noun} {labels[row]}: {name} {message}" for row, name, message in faults]
        raise DataError("\n".join(lines[:_MOST_FAULTS_SHOWN]))
    return rows


def text_of(value: Any) -> str | None:
    """Return a cell as text, or None for a blank."""
    return None if pd.isna(value) else str(value).strip() or None


def _limit(value: Any) -> Any:
    """Return a storage limit: none for a blank or Yes, 0 for No, and else the text of a number."""
    text = text_of(value) or "yes"
    if text.casefold() not in _ANSWERS:
        return text
    return np.nan if _ANSWERS[text.casefold()] else 0


def _programs(agencies: pd.DataFrame, programs: set[str]) -> list[str]:
    """Return each agency's programs, from the column `programs` and any Yes/No columns."""

    def listed(value: Any) -> list[str]:
        names = (
            value if pd.api.types.is_list_like(value) else re.split("[;,]", text_of(value) or "")
        )
        return [str(name).strip() for name in names]

    taken = [listed(value) for value in agencies.get("programs", [None] * len(agencies))]
    answers = _ANSWERS | {"1": True, "1.0": True, "0": False, "0.0": False}
    for program in programs & set(agencies.columns):
        for names, text in zip(taken, map(text_of, agencies[program]), strict=True):
            if (answer := answers.get((text or "no").casefold())) is None:
                raise DataError(f'Column {program}: "{text}" is not Yes or No. Write one of them.')
            if answer:
                names.append(program)
    return ["; ".join(names) for names in taken]


def _stock(supply: pd.DataFrame) -> list[Draw]:
    """Return a lot for each kind and program of the supply.

    A kind keeps as long as the standard kind of its name, or else that of its storage.
    """
    if lacking := [name for name in SUPPLY.columns if name not in supply]:
        raise DataError(f"The supply needs kind, storage and pounds. Add {' and '.join(lacking)}.")
    given = supply.reset_index(drop=True)
    rows = pd.DataFrame(
        {
            "kind": list(map(text_of, given["kind"])),
            "storage": [text and text.casefold() for text in map(text_of, given["storage"])],
            "program": [text_of(name) or "" for name in given.get("program", [None] * len(given))],
            "pounds": given["pounds"],
        }
    )
    rows = checked_figures(rows, ["pounds"], SUPPLY, supply.index, "Supply row")
    for kind, storages in rows.groupby("kind").storage.unique().items():
        if len(storages) > 1:
            raise DataError(f'Kind "{kind}" is {" and ".join(storages)}. Give it one storage.')
    if rows.kind.nunique() > MOST_KINDS or len(set(rows.program) - {""}) > MOST_PROGRAMS:
        raise DataError(
            f"The supply may have {MOST_KINDS} kinds and {MOST_PROGRAMS} programs at most."
        )
    lots, standard = [], InventorySettings(STANDARD_KINDS)
    for (kind, program, storage), pounds in rows.groupby(["kind", "program", "storage"]).pounds:
        last_day = date.min + timedelta(standard.kind_of(kind, storage).shelf_life_days)
        lots.append(Draw(kind, program, last_day, date.min, storage, offered_lb=total_lb(pounds)))
    return lots
