"""Rows that stand in more than one place. The outcome depends on the rows, never on their age."""

import math
from dataclasses import dataclass, field

import pandas as pd

from foodbank.words import amount, count

_COMPARED = ["date", "pounds", "donor", "category", "receipt_id"]


@dataclass(frozen=True, eq=False)
class Part:
    """One month's receipts from one sheet of one file."""

    file_name: str
    sheet: str
    rows: pd.DataFrame

    def __str__(self) -> str:
        return f'{self.file_name} (sheet "{self.sheet}")' if self.sheet else self.file_name


@dataclass
class Overlap:
    copies: dict[Part, list[int]] = field(default_factory=dict)  # positions that count elsewhere
    doubts: list[str] = field(default_factory=list)
    conflicts: list[tuple[list[Part], str]] = field(default_factory=list)


def reconcile(batches: list[Part]) -> Overlap:
    """Count each receipt of a month once. Smaller batches are matched to larger ones."""
    overlap = Overlap()
    counted: dict[Part, pd.DataFrame] = {}
    for batch in sorted(
        batches, key=lambda b: (-len(b.rows), -b.rows[_COMPARED].count().sum(), str(b))
    ):
        rows = rest = _comparable(batch.rows[_COMPARED].reset_index(drop=True))
        same_id: list[int] = []
        sharing = []
        for other, theirs in counted.items():
            by_id, rest_now, their_rest = _match(rest, theirs)
            same_id += by_id
            if corrected := _same_receipt_altered(rest_now, their_rest):
                why = f'give receipt "{corrected}" different weights or dates'
                overlap.conflicts.append(([other, batch], why))
            if len(rest_now) < len(rest):
                sharing.append(other)
            else:
                _look_for_disguise(batch, rest, other, theirs, overlap)
            rest = rest_now
        shared = len(rows) - len(rest)
        overlap.copies[batch] = same_id if len(rest) else rows.index.tolist()
        if len(rest) and shared > len(same_id):
            if 2 * shared > len(rows):
                why = (
                    f"share {shared:,} of {len(rows):,} rows, with no receipt_id to tell them apart"
                )
                overlap.conflicts.append(([*sharing, batch], why))
            else:
                overlap.doubts.append(
                    f"{batch} has {count(shared - len(same_id), 'row')} that {sharing[0]} also "
                    "has. With no receipt_id, both are counted."
                )
        if len(rest):
            counted[batch] = rows.drop(same_id)
    return overlap


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    """Without what a spreadsheet changes on saving: noise in weights, zeros before an id."""
    texts = {c: rows[c].fillna("").astype(str).str.casefold() for c in ("donor", "category")}
    ids = rows.receipt_id.fillna("").astype(str).str.replace(r"^0+(?=\d)", "", regex=True)
    return rows.assign(pounds=rows.pounds.round(4), receipt_id=ids, **texts)


def _paired(ours: pd.DataFrame, theirs: pd.DataFrame, on: list[str]) -> tuple[pd.Index, pd.Index]:
    """Pair equal rows one to one, and return the labels of the paired rows on each side."""
    left, right = (
        rows[on].assign(nth=rows.groupby(on, sort=False).cumcount(), label=rows.index)
        for rows in (ours, theirs)
    )
    pairs = left.merge(right, on=[*on, "nth"])
    return pd.Index(pairs.label_x), pd.Index(pairs.label_y)


def _match(
    ours: pd.DataFrame, theirs: pd.DataFrame
) -> tuple[list[int], pd.DataFrame, pd.DataFrame]:
    """Our rows matched by id, and the rows of each side that match in no way."""
    both_have = [
        c for c in ("donor", "category") if ours[c].ne("").any() and theirs[c].ne("").any()
    ]
    on = ["date", "pounds", *both_have]
    by_id, their_ids = _paired(ours[ours.receipt_id != ""], theirs, [*on, "receipt_id"])
    ours, theirs = ours.drop(by_id), theirs.drop(their_ids)
    # Equal rows with two different ids are two receipts, so one side of a pair must have none.
    mine, yours = _paired(ours, theirs[theirs.receipt_id == ""], on)
    ours, theirs = ours.drop(mine), theirs.drop(yours)
    mine, yours = _paired(ours[ours.receipt_id == ""], theirs, on)
    return by_id.tolist(), ours.drop(mine), theirs.drop(yours)


def _same_receipt_altered(ours: pd.DataFrame, theirs: pd.DataFrame) -> str | None:
    """An id that each side gives to an unmatched row alike in all but its weight, or its date."""
    for differing in ("pounds", "date"):
        on = [column for column in ours.columns if column != differing]
        labels, _ = _paired(ours[ours.receipt_id != ""], theirs, on)
        if len(labels):
            return str(ours.receipt_id[labels[0]])
    return None


def _look_for_disguise(
    batch: Part, ours: pd.DataFrame, other: Part, theirs: pd.DataFrame, overlap: Overlap
) -> None:
    """No row is shared, yet one may be the other summed by day, or with its names respelled."""
    if ours.empty or len(theirs) < 2:
        return
    total = math.fsum(ours.pounds)
    same_total = total != 0 and math.isclose(total, math.fsum(theirs.pounds), rel_tol=1e-4)
    if same_total and batch.file_name == other.file_name:
        overlap.conflicts.append(
            ([other, batch], f"both sum to {amount(total)} lb, as a summary would")
        )
    elif same_total or 2 * len(_paired(ours, theirs, ["date", "pounds"])[0]) > max(len(ours), 2):
        overlap.doubts.append(
            f"{batch} has the total, or the dates and weights, of {other}. Both are counted. "
            "If they are the same food, withdraw one with `foodbank forget`."
        )
