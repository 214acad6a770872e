"""Whether an export writes food that goes out as positive or, as a ledger does, as negative."""

import numpy as np

from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Figures, UnreadableError
from foodbank.intake.rows.row_filter import kept_rows
from foodbank.intake.rows.validated import candidates
from foodbank.intake.rows.weights import numbers_of
from foodbank.intake.table import Table
from foodbank.words import count, whole

# Returns are the exception. Rows of one sign are returns if they are no more in number than the
# others, and weigh less than this share of them. Otherwise either sign could be the shipments.
_MOST_RETURNED = 0.5


def with_sign(table: Table, findings: Findings) -> Table:
    """Return the table with the sign of its outgoing food, or refuse if that cannot be told."""
    if table.file_type.flow != "out":
        return table
    if setting := table.options.sign:
        return table.with_layout(sign=-1 if setting == "negative" else 1)
    before, weights = table.layout.sign, _weights_as_written(table)
    if not np.nan_to_num(weights).any():
        return table
    shown = _sign_shown(weights)
    if shown and before in (None, shown):
        return table.with_layout(sign=shown)
    if shown or not before:
        raise _refusal(table, weights, before)
    returns = before * weights < 0
    message = (
        f"is the first of {count(returns.sum(), 'row')} that count as returns, with "
        f"{whole(np.abs(weights[returns]).sum())} lb. That is unusually much: check them."
    )
    findings.warn(table, int(returns.argmax()), message)
    return table


def _weights_as_written(table: Table) -> Figures:
    """Return the weights of the rows that count, with the file's own signs, and else NaN."""
    columns = [*table.figures().values(), *filter(None, [table.get("cases")])]
    written = [numbers_of(table, column) for column in columns]
    if not any((each < 0).any() for each in written):
        return np.array(np.nansum(written, axis=0))
    unsigned = table.with_layout(sign=1)
    found = candidates(unsigned)
    return np.where(found.rows & kept_rows(unsigned, found, Findings()), found.sizes, np.nan)


def _sign_shown(weights: Figures) -> int | None:
    for sign in (1, -1):
        out, back = weights[sign * weights > 0], weights[sign * weights < 0]
        if len(back) <= len(out) and abs(back.sum()) < _MOST_RETURNED * abs(out.sum()):
            return sign
    return None


def _refusal(table: Table, weights: Figures, before: int | None) -> UnreadableError:
    positive, negative = weights[weights > 0], weights[weights < 0]
    noun, cure = table.file_type.row_noun, table.options.cure
    fault = f"we cannot tell the {noun}s from the returns"
    if before:
        written = "negative" if before < 0 else "positive"
        fault = f"earlier files with these headers wrote {noun}s as {written}"
    odd = (before or 1) * weights < 0
    return table.refusal(
        f"it has {count(len(positive), 'positive row')} ({whole(positive.sum())} lb) and "
        f"{count(len(negative), 'negative row')} ({whole(-negative.sum())} lb), and {fault}. If "
        f"the {noun}s are the positive ones, in foodbank.toml: {cure('sign', 'positive')}. If "
        f"they are the negative ones: {cure('sign', 'negative')}. If it is a whole ledger, keep "
        f"only the {noun}s with [row_filter].",
        int(odd.argmax()),
    )
