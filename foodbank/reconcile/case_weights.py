"""The pounds of rows that give only cases, from the case weights of their items' receipts."""

from difflib import get_close_matches

import pandas as pd

from foodbank.errors import Problem
from foodbank.reconcile.identity import normalised_code
from foodbank.words import amount


def weigh_cases(rows: pd.DataFrame, received: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Return the rows that have or can be given pounds, and a problem for each other row.

    `received` has the `item`, `date` and `case_lb` of receipts. An item's cases may change in size,
    so a row takes the weight of the latest receipt on or before its day, or else of the first.
    """
    bare = rows[rows.pounds.isna()]
    case_lb = _case_lb(bare, received)
    pounds = (bare.cases * case_lb).mask(bare.cases == 0, 0.0)  # No cases weigh nothing.
    rows = rows.assign(pounds=rows.pounds.fillna(pounds), case_lb=rows.case_lb.fillna(case_lb))
    unweighed = rows[rows.pounds.isna()]
    known = sorted(set(received["item"]))
    hints = {item: _hint(item, known) for item in set(unweighed["item"])}
    problems = [
        Problem(
            f'it gives {amount(row.cases)} cases of item "{row.item}" and no pounds, and no '
            f"receipt shows what such a case weighs.{hints[row.item]}",
            row.sheet,
            row.row_number,
            value=row.item,
        )
        for row in unweighed.itertuples()
    ]
    return rows.drop(index=unweighed.index), problems


def _case_lb(bare: pd.DataFrame, received: pd.DataFrame) -> pd.Series:
    if received.empty:
        return pd.Series(float("nan"), bare.index)
    wanted = _comparable(bare).sort_values("date")
    known = _comparable(received).assign(case_lb=received.case_lb).sort_values(["date", "case_lb"])
    before, after = (
        pd.merge_asof(wanted, known, on="date", by="code", direction=direction).case_lb
        for direction in ("backward", "forward")
    )
    return before.fillna(after).set_axis(wanted.index).reindex(bare.index)


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    codes = {item: normalised_code(item) for item in set(rows["item"])}
    return pd.DataFrame(
        {
            "date": pd.to_datetime(rows["date"]).astype("datetime64[s]"),
            "code": rows["item"].map(codes).astype(object),
        }
    )


def _hint(item: str, known: list[str]) -> str:
    nearest = get_close_matches(item, known, n=1)
    return f' The nearest item that one does show is "{nearest[0]}".' if nearest else ""
