"""Find error cells, the 1904 flag and formats' units among the records of an xls workbook."""

import re
import struct
from bisect import bisect

from foodbank.intake.formats.unseen import Unseen, other_than_pounds

# The patterns match records of the BIFF format: BOF of a sheet, BoolErr, and Formula with an error.
_SHEET = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00")
_ERRORS = (
    re.compile(rb"\x05\x02\x08\x00(...\x00)...\x01", re.DOTALL),
    re.compile(rb"\x06\x00..(...\x00)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL),
)


def inspect(data: bytes) -> Unseen:
    """Return what calamine would miss in the workbook."""
    starts = [found.start() for found in _SHEET.finditer(data)]
    unseen = Unseen(
        counts_from_1904=b"\x22\x00\x02\x00\x01\x00" in data[: min(starts, default=0)],
        format_unit=format_unit(data[: min(starts, default=0)]),
    )
    for found in (each for pattern in _ERRORS for each in pattern.finditer(data)):
        row, column = struct.unpack("<HH", found[1])
        sheet = unseen.errors.setdefault(bisect(starts, found.start()) - 1, {})
        sheet.setdefault(row, []).append(column)
    return unseen


def format_unit(records: bytes) -> str:
    """Return a unit other than pounds that a number format among these records shows, or ""."""
    shown = re.findall(rb'[0#](?:\\? )?" ?([A-Za-z]+)\.?"', records.replace(b"\0", b""))
    return other_than_pounds([each.decode() for each in shown])
