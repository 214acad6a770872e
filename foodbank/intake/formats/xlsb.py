"""Find the error cells of an xlsb workbook, which calamine reads as blank.

Each part of the archive is a series of records: a type, a length and a body. Microsoft's [MS-XLSB]
gives the types.
"""

import struct
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from foodbank.intake.formats.unseen import Unseen
from foodbank.intake.formats.xls import format_unit

_ROW_HEADER, _ERROR_CELL, _FAILED_FORMULA, _SHEET_ENTRY = 0, 3, 11, 156


def inspect(archive: ZipFile) -> Unseen:
    """Return what calamine would miss in the workbook."""
    styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
    errors = {n: _error_cells(archive.read(part)) for n, part in enumerate(_worksheets(archive))}
    return Unseen(format_unit=format_unit(styles), errors=errors)


def _worksheets(archive: ZipFile) -> Iterator[str]:
    """Yield the name of each worksheet's part, in the order of the workbook's tabs."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    for record_type, body in _records(archive.read("xl/workbook.bin")):
        if record_type == _SHEET_ENTRY:
            (length,) = struct.unpack_from("<I", body, 8)
            target = targets.get(body[12 : 12 + 2 * length].decode("utf-16-le", "replace"), "")
            if "worksheets/" in target:
                yield "xl/" + target.removeprefix("/").removeprefix("xl/")


def _error_cells(sheet: bytes) -> dict[int, list[int]]:
    """Return the columns of the error cells in each row that has any."""
    errors: dict[int, list[int]] = {}
    row = 0
    for record_type, body in _records(sheet):
        if record_type == _ROW_HEADER:
            (row,) = struct.unpack_from("<I", body)
        elif record_type in (_ERROR_CELL, _FAILED_FORMULA):
            errors.setdefault(row, []).append(struct.unpack_from("<I", body)[0])
    return errors


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        record_type, at = _variable_number(data, at)
        length, at = _variable_number(data, at)
        yield record_type, data[at : at + length]
        at += length


def _variable_number(data: bytes, at: int) -> tuple[int, int]:
    """Return a number and where it ends. Each byte gives 7 bits, and its top bit says "more"."""
    number = shift = 0
    while data[at] & 0x80:
        number |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
    return number | data[at] << shift, at + 1
