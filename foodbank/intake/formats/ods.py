"""Rewrite an ods workbook so that errors and uncalculated formulas read as text."""

import html
import re
from zipfile import ZipFile

from foodbank.intake.formats.cells import NEVER_CALCULATED
from foodbank.intake.formats.unseen import LONGEST_GAP, Unseen, other_than_pounds

_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*?)?(/?)>")
_ATTRIBUTE = re.compile(rb'\s([\w:-]+)="([^"]*)"')
# Some programs store a failed formula as 0, and show the error only in the cell's text.
_SHOWS_AN_ERROR = re.compile(rb"\s*<text:p[^>]*>(?:#(?:N/A|[A-Z/0_]+[!?])|Err:\d+)</text:p>")
_NUMBER_STYLE = re.compile(rb"<number:number-style\b.*?</number:number-style>", re.DOTALL)
_WORTH_A_WALK = re.compile(rb'rows-spanned|rows-repeated="\d{4}|table:formula|value-type="error"')


def inspect(archive: ZipFile) -> Unseen:
    """Return what calamine would miss in the workbook, with its content rewritten if need be."""
    xml = archive.read("content.xml")
    styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    # Only a number's style can show a unit. The T in a date's style is no tonne.
    number_styles = b"".join(_NUMBER_STYLE.findall(xml) + _NUMBER_STYLE.findall(styles))
    shown = re.findall(rb"<number:text>([^<]*)", number_styles)
    unseen = Unseen(
        counts_from_1904=b'table:date-value="1904' in xml,
        format_unit=other_than_pounds([each.decode().strip() for each in shown]),
    )
    if _WORTH_A_WALK.search(xml):
        unseen.rewritten["content.xml"] = _TAG.sub(_Walk(unseen), xml)
    return unseen


class _Walk:
    """It is called on each sheet, row and cell in turn, since a cell does not state its place."""

    def __init__(self, unseen: Unseen) -> None:
        self.unseen, self.sheet = unseen, ""
        self.row = self.column = self.cut = 0

    def __call__(self, tag: re.Match[bytes]) -> bytes:
        given = dict(_ATTRIBUTE.findall(tag[2] or b""))
        if tag[1] == b"table":
            self.sheet = html.unescape(given.get(b"table:name", b"").decode())
            self.row = self.cut = 0
            return tag[0]
        return self._row(tag, given) if tag[1] == b"table-row" else self._cell(tag, given)

    def _row(self, tag: re.Match[bytes], given: dict[bytes, bytes]) -> bytes:
        repeats = int(given.get(b"table:number-rows-repeated", 1))
        self.row, self.column = self.row + repeats, 0
        if repeats > LONGEST_GAP:
            cells = tag.string[tag.end() : tag.string.find(b"</table:table-row>", tag.end())]
            if tag[3] or b"value-type" not in cells:
                self.cut += repeats - 1
                gap = (self.row + 1 - self.cut, repeats - 1)
                self.unseen.gaps.setdefault(self.sheet, []).append(gap)
                return b"<table:table-row%s>" % tag[3]
        return tag[0]

    def _cell(self, tag: re.Match[bytes], given: dict[bytes, bytes]) -> bytes:
        if (rows := int(given.get(b"table:number-rows-spanned", 1))) > 1:
            merged = (self.column, self.row, self.row + rows - 1)
            self.unseen.merged.setdefault(self.sheet, []).append(merged)
        repeats = int(given.get(b"table:number-columns-repeated", 1))
        self.column += repeats
        types = (given.get(b"calcext:value-type"), given.get(b"office:value-type"))
        has_failed = b"table:formula" in given and _SHOWS_AN_ERROR.match(tag.string, tag.end())
        if b"error" in types or has_failed:
            shown = b"#N/A"
        elif b"table:formula" in given and b"office:value-type" not in given and tag[3]:
            shown = NEVER_CALCULATED.encode()
        else:
            return tag[0]
        return (
            b'<table:%s table:number-columns-repeated="%d" office:value-type="string" '
            b'office:string-value="%s"%s>' % (tag[1], repeats, shown, tag[3])
        )
