"""One row of a sheet may give several receipts, each with its storage, program and date."""

from datetime import date

import pandas as pd

from foodbank.intake.findings import Reading
from foodbank.steps.ingest import arrivals


def wide(*receipts):
    names = ["row_number", "part", "pounds", "category", "receipt_id", "best_before"]
    rows = pd.DataFrame(receipts, columns=names).assign(date="2024-03-04", donor=None, sheet="")
    rows["item"] = None
    rows = rows.astype({"date": "datetime64[s]", "best_before": "datetime64[s]", "pounds": float})
    return Reading(rows, {}, [], [], [])


def test_only_the_part_of_a_row_that_stands_elsewhere_is_a_copy(any_bank, monkeypatch):
    readings = {
        "a.csv": wide(
            (2, 0, 10, "Dairy", "R1", None),
            (3, 0, 7, "Dairy", "R2", None),
            (3, 1, 8, "Bread", "R2", "2024-03-09"),
        ),
        "b.csv": wide((2, 0, 10, "Dairy", "R1", None), (2, 1, 20, "Bread", "R1", None)),
    }
    monkeypatch.setattr(arrivals, "read_file", lambda _, name, *rest: readings[name])
    for name in readings:
        any_bank.put(f"donations/{name}", name)
    assert not any_bank.ingest().errors
    assert any_bank.supply() == {"2024-03": 45}
    copies = "select file_name, row_number, part from receipt_history where status = 'copy'"
    assert any_bank.rows(copies) == [{"file_name": "b.csv", "row_number": 2, "part": 0}]
    dates = any_bank.pairs("select pounds, best_before from current_receipts")
    assert dates == {10: None, 7: None, 8: date(2024, 3, 9), 20: None}
