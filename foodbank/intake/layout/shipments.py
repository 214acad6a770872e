"""Signs that a file is a whole ledger, with food going out, where no word says so."""

import numpy as np

from foodbank.intake.formats.cells import Column, Figures, Mask
from foodbank.intake.layout import meanings as m
from foodbank.intake.layout.rivals import figures_of
from foodbank.intake.layout.table import Table
from foodbank.intake.options import toml
from foodbank.words import whole

_SAMPLE_ROWS = 2000
_SENDER = m.Words("from|source|sender|origin|(?:received|shipped|sent) from")
_KEEP = "Keep only the receipts in foodbank.toml: under [row_filter],"


def require_no_shipments(table: Table, rows: Mask, pounds: Figures) -> None:
    first = np.flatnonzero(rows)[:_SAMPLE_ROWS]
    for column in table.others().values():
        if m.RECEIVER.fill(column.header):
            _require_donors(table, rows, column)
            _require_no_go_between(table, first, column)
        else:
            _require_no_falling_balance(table, first, pounds[first], column)
    _require_few_negatives(table, rows, pounds)


def _require_donors(table: Table, rows: Mask, receiver: Column) -> None:
    if "donor" in table:
        given, taken = table.filled(rows, [table["donor"]]), table.filled(rows, [receiver])
        if (taken & ~given).any() and (given & ~taken).any():
            raise table.refusal(
                f'the row has "{receiver.header}" and no donor, like a shipment in a whole '
                f'ledger. {_KEEP} {toml(table["donor"].header)} = {{ not = [""] }}.',
                int((taken & ~given).argmax()),
            )


def _require_no_go_between(table: Table, rows: np.ndarray, receiver: Column) -> None:
    """One place that receives on some rows and sends on the others is the warehouse."""
    senders = [c for c in table.labels().values() if _SENDER.fill(c.header)]
    for sender in [table["donor"]] if "donor" in table else senders:
        sent_by, sent_to = sender.take(rows).texts(), receiver.take(rows).texts()
        for place in sorted({*sent_by} & {*sent_to} - {None}):
            if ((sent_by == place) ^ (sent_to == place)).mean() >= 0.9:
                raise table.refusal(
                    f'"{place}" sends on this row and receives on others, like a warehouse in a '
                    f"whole ledger. {_KEEP} {toml(receiver.header)} = {toml([place])}.",
                    int(rows[(sent_by == place).argmax()]),
                )


def _require_no_falling_balance(
    table: Table, rows: np.ndarray, pounds: Figures, column: Column
) -> None:
    """A figure that rises by some rows' weight and falls by the others' is the stock on hand."""
    if len(rows) < 4 or (pounds <= 0).any():
        return
    balance = figures_of(column.take(rows), table.sheet.separator)
    for order in (slice(None), slice(None, None, -1)):
        with np.errstate(invalid="ignore"):
            steps, weights = np.diff(balance[order]), pounds[order][1:]
            up, down = np.abs(steps - weights) < 0.02, np.abs(steps + weights) < 0.02
        if up.any() and down.any() and (up | down).mean() >= 0.9 and len(set(weights)) > 1:
            came, went = rows[order][1:][up], rows[order][1:][down]
            cure = "Delete the rows that went out, and this column."
            for label in sorted(table.labels().values(), key=lambda c: len(c.values)):
                theirs = {label.at(at) for at in went}
                if len(theirs) <= 12 and theirs.isdisjoint(map(label.at, came)):
                    cure = f"{_KEEP} {toml(label.header)} = {{ not = {toml(sorted(theirs))} }}."
                    break
            raise table.refusal(
                f'"{column.header}" falls by this row\'s weight, as if the food went out. {cure}',
                int(went.min()),
            )


def _require_few_negatives(table: Table, rows: Mask, pounds: Figures) -> None:
    out, into = pounds[rows & (pounds < 0)], pounds[rows & (pounds > 0)]
    share = -out.sum() / into.sum() if len(into) else 0
    if (len(out) >= 2 and share >= 0.5) or (len(out) >= max(3, len(into) / 2) and share >= 0.1):
        types = (c.header for c in table.others().values() if m.ENTRY_TYPE.within(c.header))
        raise table.refusal(
            f"{len(out):,} negative rows take back {whole(-out.sum())} of {whole(into.sum())} "
            f"lb, which looks like a whole ledger with shipments in it. {_KEEP} "
            f'{toml(next(types, "Entry Type"))} = "Purchase", say. If they are all returns, put '
            "them in a file of their own.",
            int((rows & (pounds < 0)).argmax()),
        )
