"""Read tables by their layouts, and have the schema of their file type check every value."""

import math

import numpy as np
import pandas as pd

from foodbank.intake.findings import Findings
from foodbank.intake.rows import agencies, counties, weighed
from foodbank.intake.rows.row_filter import Candidates
from foodbank.intake.schemas import schema_for
from foodbank.intake.table import Table
from foodbank.validation import faults

# Each module has the functions `candidates`, `read_rows` and `word_fault`.
_READERS = {"weights": weighed, "agencies": agencies, "counties": counties}


def candidates(table: Table) -> Candidates:
    """Return the rows that count unless a filter or a status says otherwise."""
    found: Candidates = _READERS[table.file_type.rows_are].candidates(table)
    return found


def validated_rows(tables: list[Table], findings: Findings) -> pd.DataFrame:
    """Return the sound rows of all the tables. The faults of the others go to `findings`."""
    frames = [_validated(table, findings) for table in tables]
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def _validated(table: Table, findings: Findings) -> pd.DataFrame:
    reader = _READERS[table.file_type.rows_are]
    for below_header in range(1, table.grid.label_rows + 1):
        findings.skip_row(table, table.grid.header_row + below_header, "labels of the columns")
    rows = reader.read_rows(table, findings)
    rows["sheet"] = pd.Series(table.sheet.name, rows.index, object)
    faulty = {problem.row for problem in findings.problems if problem.sheet == table.sheet.name}
    for label, name, message in faults(schema_for(table.file_type, table.options.need_by), rows):
        number = int(rows.row_number[label])
        faulty.add(number)
        if problem := reader.word_fault(table, table.position(number), name, message):
            findings.problems.append(problem)
    if not faulty:
        return rows
    sizes = rows[table.file_type.size]
    by_row = sizes.where(np.isfinite(sizes)).groupby(rows.row_number).sum(min_count=1)
    left_out = [(number, by_row.get(number, math.nan)) for number in sorted(faulty)]
    findings.left_out[table.sheet.name, "a fault"] += left_out
    return rows[~rows.row_number.isin(faulty)].reset_index(drop=True)
