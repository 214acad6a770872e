"""A warehouse ledger holds shipments beside receipts. Its sum is a stock change, not a supply."""

import re

import numpy as np
from numpy.typing import NDArray

from foodbank.intake.formats.cells import Mask, UnreadableError, text
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.locate import Table
from foodbank.intake.options import ReadOptions
from foodbank.words import count, whole

_OUTGOING = re.compile(
    r"(sales?|(sales|agency)?(shipment|order)s?|shipped|distributions?|distributed|issued?"
    r"|out|outbound|outgoing|transferout|dispatch(ed)?)"
)
_CURE = 'Keep only the receipts in foodbank.toml: under [row_filter], "{}" = "Purchase", say.'


def filter_rows(table: Table, options: ReadOptions, findings: Findings) -> Mask:
    """The rows that the settings' row filter keeps. It binds only files that have its column."""
    kept = np.ones(len(table), bool)
    for header, values in options.row_filter.items():
        wanted = {text(value).casefold() for value in values}
        for column in table.columns.values():
            if squash(column.header) == squash(header):
                kept &= column.map(lambda cell: text(cell).casefold() in wanted, bool)  # noqa: B023
                if len(table) and not kept.any():
                    raise UnreadableError(
                        f'[row_filter] keeps no row: "{column.header}" is never '
                        f"{' or '.join(values)}. Correct the filter in foodbank.toml.",
                        table.sheet.name,
                    )
    if left_out := int((~kept).sum()):
        findings.notices.append(f"[row_filter] left out {count(left_out, 'row')}.")
    return kept


def require_no_shipments(
    table: Table, pounds: NDArray[np.float64], kept: Mask, options: ReadOptions
) -> None:
    filtered = {squash(header) for header in options.row_filter}
    if any(squash(column.header) in filtered for column in table.columns.values()):
        return
    header = "Entry Type"
    for column in table.others():
        if re.search("type|direction|inout", squash(column.header)):
            header = column.header
            outgoing = column.map(lambda cell: bool(_OUTGOING.fullmatch(squash(text(cell)))), bool)
            if (outgoing & kept).any():
                at = int((outgoing & kept).argmax())
                raise UnreadableError(
                    f'"{column.at(at)}" in column "{header}" looks like a shipment in a whole '
                    f"ledger. {_CURE.format(header)}",
                    table.sheet.name,
                    table.row_number(at),
                )
    out, into = pounds[kept & (pounds < 0)], pounds[kept & (pounds > 0)]
    share = -out.sum() / into.sum() if len(into) else 0
    if (len(out) >= 2 and share >= 0.5) or (len(out) >= max(3, len(into) / 2) and share >= 0.1):
        raise UnreadableError(
            f"{len(out):,} negative rows take back {whole(-out.sum())} of {whole(into.sum())} lb, "
            f"which looks like a whole ledger with shipments in it. {_CURE.format(header)} "
            "If they are all returns, put them in a file of their own.",
            table.sheet.name,
        )
