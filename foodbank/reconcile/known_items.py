"""What a row leaves out about its item, taken from that item's receipts and counts.

An item's cases and category may change, so a row takes them from the latest of those on or
before its day, or else from the first one after it. Only what a file states counts
as a fact, and never what was filled in, so the result does not depend on the order of arrival.
"""

from datetime import date

import pandas as pd

from foodbank.errors import Problem
from foodbank.reconcile.items import item_key, nearest_item
from foodbank.words import amount

DESCRIPTION = ["category", "storage", "program"]
# Counts teach as well as receipts, since the opening stock has no receipts.
TEACHING_TYPES = ("donations", "counts")
ITEM_FACTS = ["item", "date", "case_lb", *DESCRIPTION, "is_count"]
_ROW = ["batch_id", "row_number", "part"]


def item_facts(rows: pd.DataFrame, file_type: str) -> pd.DataFrame:
    """Return the ITEM_FACTS of the receipts, or lines of a count, that name an item.

    A case's weight is the one that a row states, or else its pounds over its cases.
    """
    named = rows[rows["item"].notna()].assign(is_count=file_type == "counts")
    case_lb = named.case_lb.fillna(named.pounds / named.cases.where(named.cases != 0))
    days = pd.to_datetime(named["date"]).astype("datetime64[s]")
    return named.assign(case_lb=case_lb.where(case_lb > 0), date=days)[ITEM_FACTS].drop_duplicates()


def newest_facts(stored: pd.DataFrame, arriving: list[pd.DataFrame]) -> pd.DataFrame:
    """Return all the facts, but for stored ones that an arriving row may be correcting."""
    if not arriving:
        return stored
    new, keys = pd.concat(arriving), ["item", "date", "is_count"]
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
    found = _descriptions(receipts[is_undescribed(receipts)], facts)[DESCRIPTION]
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


def gaps_in(rows: pd.DataFrame, file_type: str) -> pd.DataFrame:
    """Return those of a file's rows that leave something to their item, and say what."""
    lacks_description = is_undescribed(rows) if file_type == "donations" else False
    flagged = rows.assign(lacks_weight=rows.pounds.isna(), lacks_description=lacks_description)
    return flagged[flagged.lacks_weight | flagged.lacks_description]


def refilled(stored: pd.DataFrame, gaps: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """Return stored rows with their `gaps` filled in from today's facts.

    Each row also gets the gaps' two flags, `rests_on_date`, after which no fact can change it, and
    `is_weight_gone`. A row whose case weight no fact shows any more keeps the one that it had.
    """
    flags = stored[_ROW].merge(gaps, "left", _ROW).set_axis(stored.index)
    rows = stored.assign(
        lacks_weight=flags.lacks_weight.eq(True), lacks_description=flags.lacks_description.eq(True)
    )
    weights = _nearest(rows[rows.lacks_weight], facts.dropna(subset="case_lb"), ["case_lb"])
    rows.loc[weights.index, "case_lb"] = weights.case_lb.astype(float)
    rows.loc[weights.index, "pounds"] = (rows.cases * rows.case_lb).loc[weights.index]
    descriptions = _descriptions(rows[rows.lacks_description], facts)
    rows.loc[rows.lacks_description, DESCRIPTION] = None
    found = descriptions[DESCRIPTION].astype(object)
    rows.loc[found.index, DESCRIPTION] = found.where(found.notna(), None)

    # Any receipt that is still to come would beat a count's description.
    by_receipts = descriptions[descriptions.is_count.eq(False)]
    days = zip(
        rows["date"],
        _days_rested_on(rows.lacks_weight, weights),
        _days_rested_on(rows.lacks_description, by_receipts),
        strict=True,
    )
    is_gone = rows.lacks_weight & ~rows.index.isin(weights.index) & (rows.cases != 0)
    return rows.assign(rests_on_date=list(map(max, days)), is_weight_gone=is_gone)


def _days_rested_on(lacks: pd.Series, found: pd.DataFrame) -> list[date]:
    """Return the day of each row's fact. One that lacks something and found none waits for any."""
    day_of = {label: day.date() for label, day in found["date"].items()}
    return [
        day_of.get(label, date.max) if has_gap else date.min for label, has_gap in lacks.items()
    ]


def _descriptions(rows: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """A count may leave out the program of restricted food, so receipts come first."""
    telling = facts.dropna(subset=DESCRIPTION, how="all")
    is_count = telling.is_count.astype(bool)
    by_receipts = _nearest(rows, telling[~is_count], DESCRIPTION)
    by_counts = _nearest(rows.drop(index=by_receipts.index), telling[is_count], DESCRIPTION)
    return pd.concat([each for each in (by_receipts, by_counts) if len(each)] or [by_receipts])


def _nearest(rows: pd.DataFrame, facts: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Return the nearest facts of its item, for each row that has some. `columns` settle a tie."""
    if rows.empty or facts.empty:
        return pd.DataFrame(columns=ITEM_FACTS, index=rows.index[:0])
    wanted = _by_code(rows[["item", "date"]]).sort_values("date")
    # Sorted by its values too, so that a tie on one day ends alike in any order of files.
    known = _by_code(facts).sort_values(["date", *columns], ignore_index=True)
    positions = known[["code", "date"]].assign(position=known.index)
    before, after = (
        pd.merge_asof(wanted, positions, on="date", by="code", direction=direction).position
        for direction in ("backward", "forward")
    )
    nearest = before.fillna(after).set_axis(wanted.index).dropna().astype(int)
    return known.loc[nearest, ITEM_FACTS].set_axis(nearest.index)


def _by_code(rows: pd.DataFrame) -> pd.DataFrame:
    codes = {item: item_key(item) for item in set(rows["item"])}
    days = pd.to_datetime(rows["date"]).astype("datetime64[s]")
    return rows.assign(date=days, code=rows["item"].map(codes).astype(object))


def _hint(item: str, known: list[str]) -> str:
    nearest = nearest_item(item, known)
    return f' The nearest item that one does show is "{nearest}".' if nearest else ""
