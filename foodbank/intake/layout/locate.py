"""Find the table in a file: its sheets, its header row and the columns we need."""

import re
from dataclasses import dataclass, field
from itertools import islice, zip_longest

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake.formats.cells import Cell, Column, Row, Sheet, UnreadableError, text
from foodbank.intake.formats.text_files import text_sheets
from foodbank.intake.formats.workbooks import is_workbook, workbook_sheets
from foodbank.intake.layout import headers
from foodbank.intake.layout.kind_headers import kind_places
from foodbank.intake.options import Kind, ReadOptions
from foodbank.words import some

HEADER_WITHIN_ROWS = 100
_CHUNK_ROWS = 500  # Small enough to be freed before the garbage collector looks at them twice.
_PROGRESS_ROWS = 250_000
_SIDE_COLUMN = re.compile(
    r"(entry|transaction|trans|txn|document|movement|record|activity)?type|direction|inout"
    r"|(weight)?(units?|uom|unitofmeasure(ment)?)|unitofweight"
)


@dataclass(frozen=True, eq=False)
class Table:
    """The rows under a header. Position 0 is the row just below it."""

    sheet: Sheet
    header_row: int
    headers: list[str]
    titles: list[list[str]]
    positions: dict[str, int]
    columns: dict[int, Column]  # ours, the first, and those that say how to read a row
    split_rows: list[int] = field(default_factory=list)  # rows with more cells than the header
    kind_columns: dict[str, dict[int, Column]] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.positions[name]]

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).codes)

    def get(self, name: str) -> Column | None:
        return self[name] if name in self.positions else None

    def others(self) -> list[Column]:
        return [c for at, c in self.columns.items() if at not in self.positions.values()]

    def texts(self, name: str) -> NDArray[np.object_]:
        return self[name].texts() if name in self else np.full(len(self), None)

    def row_number(self, position: int) -> int:
        return self.header_row + 1 + int(position)

    def problem(self, position: int, name: str | Column, message: str) -> Problem:
        """A fault in one cell. `{}` in the message stands for the cell."""
        column = name if isinstance(name, Column) else self.get(name)
        header, value = (column.header, column.at(position)) if column else ("", "")
        shown = f'"{value[:80]}"' if value else "a blank cell"
        row = self.row_number(position)
        return Problem(message.replace("{}", shown), self.sheet.name, row, header, value)

    def is_blank(self, position: int) -> bool:
        return not any(column.at(position) for column in self.columns.values())

    def repeats_header(self, position: int) -> bool:
        return all(
            headers.squash(self[name].at(position)) == headers.squash(self[name].header)
            for name in self.positions
        )


def find_tables(data: bytes, kind: Kind, options: ReadOptions) -> tuple[list[Table], list[str]]:
    """The file's tables, and notices of which sheets were read."""
    workbook = is_workbook(data)
    sheets = workbook_sheets(data) if workbook else text_sheets(data)
    tops = [(sheet, *_best_header(sheet, kind, options)) for sheet in sheets if not sheet.hidden]
    usable = [top for top in tops if not headers.missing(top[2], kind)]
    if not usable:
        raise _no_table(tops, kind)
    if not workbook:
        usable = [max(usable, key=lambda top: len(top[2]))]
    tables = [_read(sheet, rows, found, kind, options) for sheet, rows, found in usable]
    read = [table.sheet.name for table in tables]
    notices = [f'Read sheet "{name}".' for name in read if workbook]
    if encoding := tables[0].sheet.guessed_encoding:
        notices.append(f"Read as {encoding}. If names look wrong, save the file as CSV UTF-8.")
    for sheet in sheets:
        if sheet.name not in read:
            why = "it is hidden" if sheet.hidden else f"it has no {kind} table"
            notices.append(f'Did not read sheet "{sheet.name}": {why}.')
    return tables, notices


Top = tuple[Sheet, list[list[str]], dict[str, list[int]]]


def _best_header(
    sheet: Sheet, kind: Kind, options: ReadOptions
) -> tuple[list[list[str]], dict[str, list[int]]]:
    """The rows down to the likeliest header, and the columns found in it."""
    rows: list[list[str]] = []
    best: tuple[list[list[str]], dict[str, list[int]]] = ([], {})
    most = (-1, 0)
    try:
        for row in islice(sheet.rows(), HEADER_WITHIN_ROWS):
            rows.append([text(cell) for cell in row])
            found = headers.candidates(rows[-1], kind, options.columns)
            if not headers.missing(found, kind):
                return rows, found
            if (likeness := (len(found), sum(map(bool, rows[-1])))) > most:
                best, most = (rows.copy(), found), likeness
    except UnreadableError:
        pass  # Quotes that do not pair up under this separator may do so under another.
    return best


def _no_table(tops: list[Top], kind: Kind) -> UnreadableError:
    tops = [top for top in tops if top[1]]
    if not tops:
        return UnreadableError("no table was found. Save the sheet that holds it as CSV or xlsx.")
    sheet, rows, found = max(tops, key=lambda top: (len(top[2]), len(top[1][-1])))
    lacking = headers.missing(found, kind)
    seen = some([f'"{header[:40]}"' for header in rows[-1] if header], 20)
    return UnreadableError(
        f"no column for {', nor for '.join(' or '.join(names) for names in lacking)} among "
        f"{seen or 'blank cells'}. Rename the header, or map it in foodbank.toml: under "
        f'[columns], {lacking[0][0]} = "Your Header".',
        sheet.name,
        len(rows),
    )


def _read(
    sheet: Sheet,
    top: list[list[str]],
    found: dict[str, list[int]],
    kind: Kind,
    options: ReadOptions,
) -> Table:
    names = top[-1]
    for name, places in found.items():
        if len(places) > 1:
            message = headers.either([names[place] for place in places], name)
            raise UnreadableError(message, sheet.name, len(top))
    positions = {name: places[0] for name, places in found.items()}
    filtered = {headers.squash(header) for header in options.row_filter}
    wanted = {0, next(at for at, name in enumerate(names) if name), *positions.values()}
    for at, key in enumerate(map(headers.squash, names)):
        if key in filtered or _SIDE_COLUMN.fullmatch(key):
            wanted.add(at)
    by_kind = kind_places(names, positions.values(), kind, options)
    collected = sorted(wanted.union(*by_kind.values()))
    cells, split_rows = _collect(sheet, len(top), len(names), collected, options)
    columns = {}
    for at in collected:
        codes, values = pd.factorize(np.array(cells.pop(at), object))
        columns[at] = Column(names[at], values.tolist(), codes)
    kind_columns = {name: {at: columns[at] for at in places} for name, places in by_kind.items()}
    columns = {at: columns[at] for at in sorted(wanted)}
    return Table(sheet, len(top), names, top[:-1], positions, columns, split_rows, kind_columns)


def _collect(
    sheet: Sheet, skip: int, width: int, wanted: list[int], options: ReadOptions
) -> tuple[dict[int, list[Cell]], list[int]]:
    cells: dict[int, list[Cell]] = {at: [] for at in wanted}
    split_rows: list[int] = []
    rows, done = islice(sheet.rows(), skip, None), 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        across = list(zip_longest(*chunk, fillvalue=""))
        for at in wanted:
            cells[at].extend(across[at] if at < len(across) else [""] * len(chunk))
        if len(across) > width and sheet.separator:
            split_rows += [done + at for at in _split_rows(chunk, width)]
        done += len(chunk)
        if done % _PROGRESS_ROWS == 0:
            options.progress(f"{done:,} rows read")
    return cells, split_rows


def _split_rows(chunk: list[Row], width: int) -> list[int]:
    """Rows in which a separator inside a value, as in 1,200, has pushed cells along."""
    usual = max(width, min(len(row) for row in chunk if row))
    return [
        at
        for at, row in enumerate(chunk)
        if any(map(text, row[width:]))
        or (len(row) > usual and re.search(r"(^|\0)\d{1,3}\0\d+(\.\d+)?\0", "\0".join(row)))
    ]
