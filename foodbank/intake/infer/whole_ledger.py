"""Signs that a file of receipts is a whole ledger, with food going out, where no word says so."""

import numpy as np

from foodbank.intake import meanings
from foodbank.intake.formats.cells import Column, Figures, Mask, text
from foodbank.intake.options import toml
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import NEARLY_ALL, ROUNDING, SAMPLE_ROWS
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.parsed import rough_figures
from foodbank.words import whole

_SENDER = meanings.Words("from|source|sender|origin|(?:received|shipped|sent) from")
_KEEP = "Keep only the receipts in foodbank.toml: under [row_filter],"
_FEWEST_ROWS_OF_A_BALANCE = 4  # Fewer rise and fall by their weights by chance.
_MOST_LABELS_OF_SHIPMENTS = 12
# Returns are few and small. Negative rows are shipments if two or more take back half of the
# pounds, or if they are a third of all rows, at least three, and take back a tenth.
_LARGE_SHARE, _SMALL_SHARE = 0.5, 0.1


def require_no_shipments(table: Table, rows: Mask, pounds: Figures) -> None:
    """Refuse the table if some of its rows look like food that went out."""
    first = np.flatnonzero(rows)[:SAMPLE_ROWS]
    for column in table.others().values():
        if meanings.RECEIVER.fill(column.header):
            _require_donors(table, rows, column)
            _require_no_go_between(table, first, column)
        else:
            _require_no_falling_balance(table, first, pounds[first], column)
    _require_few_negatives(table, rows, pounds)


def _require_donors(table: Table, rows: Mask, receiver: Column) -> None:
    if "donor" in table:
        given, taken = table.filled(rows, [table["donor"]]), table.filled(rows, [receiver])
        if (taken & ~given).any() and (given & ~taken).any():
            raise table.doubt(
                f'the row has "{receiver.header}" and no donor, like a shipment in a whole '
                f'ledger. {_KEEP} {toml(table["donor"].header)} = {{ not = [""] }}.',
                int((taken & ~given).argmax()),
            )


def _require_no_go_between(table: Table, rows: np.ndarray, receiver: Column) -> None:
    """Refuse if one place receives on some rows and sends on the others: it is the warehouse."""
    senders = [column for column in table.labels().values() if _SENDER.fill(column.header)]
    for sender in [table["donor"]] if "donor" in table else senders:
        sent_by, sent_to = sender.take(rows).texts(), receiver.take(rows).texts()
        for place in sorted({*sent_by} & {*sent_to} - {None}):
            if ((sent_by == place) ^ (sent_to == place)).mean() >= NEARLY_ALL:
                raise table.doubt(
                    f'"{place}" sends on this row and receives on others, like a warehouse in a '
                    f"whole ledger. {_KEEP} {toml(receiver.header)} = {toml([place])}.",
                    int(rows[(sent_by == place).argmax()]),
                )


def _require_no_falling_balance(
    table: Table, rows: np.ndarray, pounds: Figures, column: Column
) -> None:
    """Refuse if a figure rises by some rows' weight and falls by the others': it is the stock."""
    if len(rows) < _FEWEST_ROWS_OF_A_BALANCE or (pounds <= 0).any():
        return
    balance = rough_figures(column.take(rows), table.sheet.separator)
    for order in (slice(None), slice(None, None, -1)):
        with np.errstate(invalid="ignore"):
            steps, weights = np.diff(balance[order]), pounds[order][1:]
            up, down = np.abs(steps - weights) < ROUNDING, np.abs(steps + weights) < ROUNDING
        if up.any() and down.any() and (up | down).mean() >= NEARLY_ALL and len(set(weights)) > 1:
            came, went = rows[order][1:][up], rows[order][1:][down]
            raise table.doubt(
                f'"{column.header}" falls by this row\'s weight, as if the food went out. '
                f"{_how_to_leave_out(table, went, came)}",
                int(went.min()),
            )


def _how_to_leave_out(table: Table, went: np.ndarray, came: np.ndarray) -> str:
    for label in sorted(table.labels().values(), key=lambda column: len(column.values)):
        theirs = {label.at(at) for at in went}
        if len(theirs) <= _MOST_LABELS_OF_SHIPMENTS and theirs.isdisjoint(map(label.at, came)):
            return f"{_KEEP} {toml(label.header)} = {{ not = {toml(sorted(theirs))} }}."
    return "Delete the rows that went out, and this column."


def _require_few_negatives(table: Table, rows: Mask, pounds: Figures) -> None:
    out, into = pounds[rows & (pounds < 0)], pounds[rows & (pounds > 0)]
    share = -out.sum() / into.sum() if len(into) else 0
    are_large = len(out) >= 2 and share >= _LARGE_SHARE
    are_many = len(out) >= max(3, len(into) / 2) and share >= _SMALL_SHARE
    if are_large or are_many:
        raise table.doubt(
            f"{len(out):,} negative rows take back {whole(-out.sum())} of {whole(into.sum())} "
            "lb, which looks like a whole ledger with shipments in it. "
            f"{_how_to_keep_receipts(table, rows, pounds)} If they are all returns, put them in a "
            "file of their own.",
            int((rows & (pounds < 0)).argmax()),
        )


def _how_to_keep_receipts(table: Table, rows: Mask, pounds: Figures) -> str:
    """Return a filter on the column whose words best tell the negative rows from the others."""
    few = {at: c for at, c in table.others().items() if len(c.values) <= _MOST_LABELS_OF_SHIPMENTS}
    for at, column in sorted(few.items(), key=lambda pair: len(pair[1].values)):
        words = column.map(text)
        of_receipts = sorted({*words[rows & (pounds > 0)]})
        are_left_out = ~np.isin(words[rows & (pounds < 0)], of_receipts)
        if are_left_out.mean() > _LARGE_SHARE and not any(map(is_number, of_receipts)):
            return f"{_KEEP} {table.as_setting(at)} = {toml(of_receipts)}, say."
    return "Delete the rows that went out, or leave them out with [row_filter]."
