"""What a row leaves out about its item, taken from that item's receipts and counts.

An item's cases and category may change, so a row takes them from the latest of those on or
before its day, or else from the first one after it.
"""

import pandas as pd

from foodbank.errors import Problem
from foodbank.reconcile.items import item_key, nearest_item
from foodbank.words import amount

DESCRIPTION = ["category", "storage", "program"]
# Counts teach as well as receipts, since the opening stock has no receipts.
TEACHING_TYPES = ("donations", "counts")
ITEM_FACTS = ["item", "date", "case_lb", *DESCRIPTION]


def item_facts(rows: pd.DataFrame, file_type: str) -> pd.DataFrame:
    """Return the ITEM_FACTS of the receipts, or lines of a count, that name an item.

    A case's weight is the one that a row states, or else its pounds over its cases.
    """
    named = rows[rows["item"].notna()]
    if file_type == "counts":  # A count may leave out the program of restricted food.
        named = named.assign(**dict.fromkeys(DESCRIPTION))
    case_lb = named.case_lb.fillna(named.pounds / named.cases.where(named.cases != 0))
    days = pd.to_datetime(named["date"]).astype("datetime64[s]")
    return named.assign(case_lb=case_lb.where(case_lb > 0), date=days)[ITEM_FACTS].drop_duplicates()


def newest_facts(stored: pd.DataFrame, arriving: list[pd.DataFrame]) -> pd.DataFrame:
    """Return all the facts, but for stored ones that an arriving row may be correcting."""
    if not arriving:
        return stored
    new, keys = pd.concat(arriving), ["item", "date"]
    telling = new.dropna(subset=["case_lb", *DESCRIPTION], how="all")
    arrives_again = stored.set_index(keys).index.isin(telling.set_index(keys).index)
    return pd.concat([stored[~arrives_again], new], ignore_index=True)


def is_undescribed(receipts: pd.DataFrame) -> pd.Series:
    """Return, for each receipt, whether it names an item and says nothing else of the food."""
    undescribed = receipts["item"].notna()
    if undescribed.any():
        undescribed &= receipts[DESCRIPTION].isna().all(axis=1)
    return undescribed


def describe_items(receipts: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """Return the receipts, where each that only names a known item has that item's DESCRIPTION."""
    bare = receipts[is_undescribed(receipts)]
    found = _nearest(bare, facts.dropna(subset=DESCRIPTION, how="all"), DESCRIPTION)
    described = receipts.copy()
    described.loc[found.index, DESCRIPTION] = found.astype(object).where(found.notna(), None)
    return described


def weigh_cases(rows: pd.DataFrame, facts: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    """Return the rows that have or can be given pounds, and a problem for each other row."""
    bare, weighed = rows[rows.pounds.isna()], facts.dropna(subset="case_lb")
    case_lb = _nearest(bare, weighed, ["case_lb"]).case_lb.astype(float).reindex(bare.index)
    pounds = (bare.cases * case_lb).mask(bare.cases == 0, 0.0)  # No cases weigh nothing.
    rows = rows.assign(pounds=rows.pounds.fillna(pounds), case_lb=rows.case_lb.fillna(case_lb))
    unweighed = rows[rows.pounds.isna()]
    known = sorted(set(weighed["item"]))
    hints = {item: _hint(item, known) for item in set(unweighed["item"])}
    problems = [
        Problem(
            f'it gives {amount(row.cases)} cases of item "{row.item}" and no pounds, and no '
            f"receipt or count shows what such a case weighs.{hints[row.item]}",
            row.sheet,
            row.row_number,
            value=row.item,
        )
        for row in unweighed.itertuples()
    ]
    return rows.drop(index=unweighed.index), problems


def _nearest(rows: pd.DataFrame, facts: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Return these columns of the nearest facts of its item, for each row that has one."""
    if rows.empty or facts.empty:
        return pd.DataFrame(columns=columns, index=rows.index[:0])
    wanted = _by_code(rows[["item", "date"]]).sort_values("date")
    # Sorted by its values too, so that a tie on one day ends alike in any order of files.
    known = _by_code(facts).sort_values(["date", *columns], ignore_index=True)
    positions = known[["code", "date"]].assign(position=known.index)
    before, after = (
        pd.merge_asof(wanted, positions, on="date", by="code", direction=direction).position
        for direction in ("backward", "forward")
    )
    nearest = before.fillna(after).set_axis(wanted.index).dropna().astype(int)
    return known.loc[nearest, columns].set_axis(nearest.index)


def _by_code(rows: pd.DataFrame) -> pd.DataFrame:
    codes = {item: item_key(item) for item in set(rows["item"])}
    days = pd.to_datetime(rows["date"]).astype("datetime64[s]")
    return rows.assign(date=days, code=rows["item"].map(codes).astype(object))


def _hint(item: str, known: list[str]) -> str:
    nearest = nearest_item(item, known)
    return f' The nearest item that one does show is "{nearest}".' if nearest else ""
