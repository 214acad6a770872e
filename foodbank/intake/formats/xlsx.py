"""Rewrite an xlsx sheet so that errors, uncalculated formulas and formats' units read as text."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

from foodbank.intake.formats.cells import NEVER_CALCULATED, UnreadableError
from foodbank.intake.formats.unseen import LONGEST_GAP, Unseen, unit_of_format
from foodbank.intake.options import MOST_SHEET_CELLS

_TRUE = ("1", "true")
_CELL = re.compile(rb"<((?:\w+:)?)c(\s[^>]*)?(?<!/)>(.*?)</\1c>", re.DOTALL)
_ROW = re.compile(
    rb"""<((?:\w+:)?)row\s[^>]*?\br=["'](\d+)["'][^>]*?(?:/>|>.*?</\1row>)""", re.DOTALL
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?:/>|>([^<]*))")
_ATTRIBUTE = re.compile(rb"""\s(\w+)=["']([^"']*)""")


def inspect(archive: ZipFile) -> Unseen:
    """Return what calamine would miss in the workbook, with its sheets rewritten if need be."""
    book = _elements(archive, "xl/workbook.xml")
    unseen = Unseen(counts_from_1904=any(each.get("date1904") in _TRUE for each in book))
    stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book)
    relations = _elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    parts = {name.lower(): name for name in archive.namelist()}
    units = _units_by_style(archive)
    for sheet in (each for each in book if each.tag.endswith("sheet")):
        target = targets.get(next((v for k, v in sheet.items() if k.endswith("}id")), ""), "")
        if part := parts.get("xl/" + target.lower().removeprefix("/").removeprefix("xl/")):
            before = archive.read(part)
            xml, unseen.gaps[sheet.get("name", "")] = _without_gaps(before)
            _require_compact(xml)
            if units or _FORMULA.search(xml) or _has_errors(xml):
                xml = _CELL.sub(lambda cell: _as_shown(cell, units, stale), xml)
            if xml != before:
                unseen.rewritten[part] = xml
    return unseen


def _has_errors(xml: bytes) -> bool:
    return b't="e"' in xml or b"t='e'" in xml


def _elements(archive: ZipFile, part: str) -> list[ElementTree.Element]:
    name = next((name for name in archive.namelist() if name.lower() == part), None)
    return list(ElementTree.fromstring(archive.read(name)).iter()) if name else []


def _units_by_style(archive: ZipFile) -> dict[bytes, str]:
    found = _elements(archive, "xl/styles.xml")
    formats = {
        each.get("numFmtId"): unit_of_format(each.get("formatCode", ""))
        for group in found
        if group.tag.endswith("numFmts")
        for each in group
    }
    styles = [style for group in found if group.tag.endswith("cellXfs") for style in group]
    units = (formats.get(style.get("numFmtId")) for style in styles)
    return {b"%d" % number: unit for number, unit in enumerate(units) if unit}


def _as_shown(cell: re.Match[bytes], units: dict[bytes, str], stale: bool) -> bytes:
    """Return a cell's XML, as text if calamine would otherwise misread it.

    In a `stale` workbook the writer asks for all to be calculated, so a 0 only holds a place.
    """
    prefix, body = cell[1], cell[3]
    has_formula = _FORMULA.search(body)
    if not (has_formula or units or b"e" in (cell[2] or b"")):
        return cell[0]
    given = dict(_ATTRIBUTE.findall(cell[2] or b""))
    stored, cell_type = _VALUE.search(body), given.get(b"t", b"n")
    value = (stored[1] or b"") if stored else None
    if has_formula and _has_no_result(value, cell_type, stale):
        shown = NEVER_CALCULATED.encode()
    elif cell_type == b"e":
        shown = value or b"#N/A"
    elif cell_type == b"n" and value and (unit := units.get(given.get(b"s", b"0"))):
        # A fourth decimal keeps 1.234 from looking like thousands.
        shown = re.sub(r"(\.\d{3})$", r"\g<1>0", f"{float(value):.15g}").encode()
        shown += f" {unit}".encode()
    else:
        return cell[0]
    place = b' r="%s"' % given[b"r"] if b"r" in given else b""
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, place, prefix, shown, prefix, prefix)


def _has_no_result(value: bytes | None, cell_type: bytes, stale: bool) -> bool:
    if cell_type == b"inlineStr":
        return False
    if stale:
        return value in (None, b"", b"0", b"0.0")
    # Excel stores a result of "" as an empty value of the type str.
    return value is None or (not value and cell_type != b"str")


def _without_gaps(xml: bytes) -> tuple[bytes, list[tuple[int, int]]]:
    """Return the sheet with its long runs of blank rows cut out, and where they were."""
    gaps: list[tuple[int, int]] = []
    end = max(xml.rfind(b"</c>"), xml.rfind(b":c>"))
    last = _ROW.match(xml, xml.rfind(b"<", 0, xml.rfind(b"row ", 0, end)))
    held = min(xml.count(b"row>") * 2, xml.count(b"</c>") + xml.count(b":c>"))
    if not last or int(last[2]) < held + LONGEST_GAP:
        return xml, gaps
    previous = cut = 0

    def moved(row: re.Match[bytes]) -> bytes:
        nonlocal previous, cut
        if not _CELL.search(row[0]):
            return b""
        number = int(row[2])
        if (blank := number - previous - 2) > LONGEST_GAP:
            cut += blank
            gaps.append((number - cut, blank))
        previous = number
        if not cut:
            return row[0]
        return re.sub(rb"""(\sr=["'][A-Z]*)\d+""", rb"\g<1>%d" % (number - cut), row[0])

    return _ROW.sub(moved, xml), gaps


def _require_compact(xml: bytes) -> None:
    """Refuse a sheet whose rectangle is too large for calamine to hold in memory."""
    far_columns = set(re.findall(rb'c r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    if far_columns:
        last = max(far_columns, key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
        height = max(int(row[1]) for row in re.finditer(rb'c r="[A-Z]+(\d+)"[^>/]*>', xml))
        if width * height > MOST_SHEET_CELLS:
            raise UnreadableError(
                f"a sheet of {height:,} rows reaches column {last.decode()}. "
                "Delete the cells that lie far outside the table."
            )
