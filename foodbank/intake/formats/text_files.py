"""CSV and its relatives: the encoding, the separator and the rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from foodbank.intake.formats.cells import Row, Sheet, UnreadableError
from foodbank.intake.formats.regular_text import regular_columns
from foodbank.intake.options import HEADER_WITHIN_ROWS, MOST_ROWS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAVE_AGAIN = "Open it in a spreadsheet and save it as CSV UTF-8 or xlsx."
_MIXED = "UTF-8 with some cp1252"
_STRAY = "[\udc80-\udcff]"
_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d")


def text_sheets(data: bytes, setting: str | None = None) -> list[Sheet]:
    """Return one sheet for each separator that the text might use. `setting` is its encoding."""
    encoding, content = _decode(data, setting)
    guessed = "" if encoding.startswith("utf") or encoding == setting else encoding
    if encoding == _MIXED:
        data, encoding = content.encode(), "utf-8"
    if not content.strip():
        raise UnreadableError("the file is empty. Save it again, or take it out of the inbox.")
    if "\0" in content:
        raise UnreadableError(f"this is neither text nor a workbook. {_SAVE_AGAIN}")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", content[:200], re.IGNORECASE):
        raise UnreadableError(f"this is a web page or XML, not a table. {_SAVE_AGAIN}")
    if max(content.count("\n"), content.count("\r")) > MOST_ROWS + HEADER_WITHIN_ROWS:
        raise UnreadableError(f"more than {MOST_ROWS:,} rows. Split the file, by month for one.")
    declared = re.match(r'"?sep=(.)"?[,;]*[\r\n]', content[:20])
    separators = declared[1] if declared and declared[1] not in '"\r ' else ",;\t|"
    guessed = guessed.replace("cp125", "Windows-125")
    sheets = [
        Sheet("", partial(_rows, data, encoding, separator, bool(declared)), separator, guessed)
        for separator in separators
    ]
    if declared:  # Its first line is no row, so lines and rows do not match.
        return sheets
    return [
        replace(sheet, whole_columns=partial(regular_columns, data, encoding, sheet.separator))
        for sheet in sheets
    ]


def _decode(data: bytes, setting: str | None) -> tuple[str, str]:
    """Return the encoding and the text. A byte order mark or sound UTF-8 beats the setting."""
    marked = _encoding_shown(data)
    for encoding in [marked] if marked else ["utf-8", setting or "cp1252"]:
        try:
            return encoding, data.decode(encoding)
        except UnicodeError:
            if encoding.startswith("utf-8") and not setting and (mixed := _mended(data)):
                return _MIXED, mixed
    if not marked and not setting:
        from charset_normalizer import from_bytes

        if found := from_bytes(data).best():
            return found.encoding, str(found)
    raise UnreadableError(
        f"the text is damaged, or not in {setting or 'a known encoding'}. {_SAVE_AGAIN} "
        "Or name its encoding in foodbank.toml."
    )


def _encoding_shown(data: bytes) -> str | None:
    """Return the encoding that the first bytes show, by a byte order mark or by their zeros."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    # UTF-16 writes a zero beside each Latin letter, so about half of its bytes are zeros.
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _mended(data: bytes) -> str:
    """Return UTF-8 text into which another program wrote some bytes, or "" if it is no UTF-8."""
    content = data.decode("utf-8-sig", "surrogateescape")
    start = data[:1_000_000].decode("utf-8", "surrogateescape")
    sound, stray = (len(re.findall(c, start)) for c in ("[^\0-\x7f\udc80-\udcff]", _STRAY))
    if sound < max(stray, 1) and not re.search("[à-ÿ’]", content) and data[:3] != codecs.BOM_UTF8:
        return ""
    return re.sub(_STRAY, lambda c: bytes([ord(c[0]) % 256]).decode("cp1252", "replace"), content)


def _rows(data: bytes, encoding: str, separator: str, declared: bool) -> Iterator[Row]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    if declared:
        lines.readline()  # A spreadsheet does not show the sep= line, so it has no row number.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = extra_lines = 0
    try:
        for number, row in enumerate(reader, start=1):
            if reader.line_num != number + extra_lines:
                extra_lines = reader.line_num - number
                if any(_holds_rows(cell, separator, len(row)) for cell in row):
                    number -= 1
                    raise csv.Error
            yield row
    except (csv.Error, UnicodeError):
        raise UnreadableError(
            'a quotation mark (") is not closed where its cell ends. Remove it or close it.',
            row=number + 1,
        ) from None


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Say whether a cell of several lines is really rows, caught between two stray quotes."""
    return any(
        re.search(rf"\d{re.escape(separator)}\d", line)
        and (line.count(separator) >= width - 1 or _DATE.search(line))
        for line in cell.splitlines()[1:]
    )
