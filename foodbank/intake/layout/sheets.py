"""Which sheets of a file are read, and why each other one is left."""

from dataclasses import dataclass, field

from foodbank.intake.formats.cells import Sheet, UnreadableError
from foodbank.intake.formats.text_files import text_sheets
from foodbank.intake.formats.workbooks import is_workbook, workbook_sheets
from foodbank.intake.layout import meanings
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.locate import Top, figure_columns, how_to_map, no_table, top_of
from foodbank.intake.layout.table import Table, read_table
from foodbank.intake.options import Kind, ReadOptions, matches
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import months_named
from foodbank.intake.values.numbers import is_number
from foodbank.words import some

_NO_SUPPLY = meanings.Words(
    rf"{meanings.OUTGOING_TYPE.pattern}|{meanings.UNDONE.pattern}|{meanings.NOT_YET.pattern}|"
    r"waste|spoilage|inventory|on hand|forecast|budget"
)
_A_PLACE = meanings.Words("cent(?:er|re)|warehouse|hub|branch|site|dock")


@dataclass
class Contents:
    tables: list[Table] = field(default_factory=list)
    left: dict[str, str] = field(default_factory=dict)  # a sheet's name, and why
    notes: list[str] = field(default_factory=list)  # the texts of sheets that hold only words
    chosen: bool = False  # by the setting


def find_tables(data: bytes, kind: Kind, options: ReadOptions, findings: Findings) -> Contents:
    if is_workbook(data):
        return _of_workbook(workbook_sheets(data), kind, options, findings)
    tops = [top_of(sheet, kind, options) for sheet in text_sheets(data, options.encoding)]
    if not (usable := [top for top in tops if not top.lacking]):
        raise no_table(tops)
    top = max(usable, key=lambda top: (top.form.name == "plain", len(top.form.found)))
    if encoding := top.sheet.guessed_encoding:
        findings.notices.append(
            f"Read as {encoding}. If names look wrong, save the file as CSV UTF-8, or set encoding."
        )
    return Contents([_table(top, kind, options)])


def _table(top: Top, kind: Kind, options: ReadOptions) -> Table:
    return read_table(top.sheet, top.rows[: top.header_row], top.form, kind, options)


def _of_workbook(
    sheets: list[Sheet], kind: Kind, options: ReadOptions, findings: Findings
) -> Contents:
    named = [s for s in sheets if any(matches(s.name.strip(), p.strip()) for p in options.sheet)]
    if options.sheet and not named and options.is_own("sheet"):
        names = some([f'"{sheet.name}"' for sheet in sheets], 20)
        raise UnreadableError(
            f"no sheet is called {' or '.join(options.sheet)}, only {names}. "
            "Correct sheet in foodbank.toml."
        )
    wanted = named or [sheet for sheet in sheets if not sheet.hidden]
    why = "the setting sheet does not name it" if named else "it is hidden"
    contents = Contents(chosen=bool(named))
    tops = [top_of(sheet, kind, options) for sheet in wanted]
    usable = [top for top in tops if not top.lacking]
    if not usable:
        raise no_table(tops)
    read = usable if named else _of_the_kind(usable, kind, options, contents)
    for top in tops:
        if top.lacking:
            if _is_alike(top, read, kind) and (named or not _is_other_kind(top, kind)):
                raise _alike(top, read, options)
            contents.left[top.sheet.name] = f"it has no {kind} table"
            cells = [cell for row in top.rows for cell in row if cell]
            contents.notes += cells if len(cells) < 50 and not any(map(is_number, cells)) else []
    contents.left |= {sheet.name: why for sheet in sheets if sheet not in wanted}
    contents.tables = [_table(top, kind, options) for top in read]
    if not named and kind == "donations" and all(_is_other_kind(top, kind) for top in read):
        findings.warnings.append(f'Sheet "{read[0].sheet.name}" may not hold food that came in.')
    return contents


def _is_other_kind(top: Top, kind: Kind) -> bool:
    """By its name: food going out, or agencies that have closed."""
    if kind == "census":
        return meanings.CLOSED.within(top.sheet.name) and not meanings.OPEN.within(top.sheet.name)
    name = top.sheet.name
    return _NO_SUPPLY.within(name) and not (meanings.INCOMING.within(name) or _A_PLACE.within(name))


def _goes_to_agencies(top: Top) -> bool:
    return "donor" not in top.form.found and any(map(meanings.RECEIVER.fill, top.headers))


def _of_the_kind(
    usable: list[Top], kind: Kind, options: ReadOptions, contents: Contents
) -> list[Top]:
    """Leaves out a sheet when its name and its columns agree, and asks when only one points so."""
    by_columns = [top for top in usable if kind == "donations" and _goes_to_agencies(top)]
    by_name = [top for top in usable if _is_other_kind(top, kind)]
    doubted = by_name + (by_columns if len(by_columns) < len(usable) else [])
    if not (read := [top for top in usable if top not in doubted]):
        return usable
    what = "food that did not come in" if kind == "donations" else "closed agencies"
    for top in doubted:
        if top.body and not (top in by_name and top in by_columns):
            raise UnreadableError(
                f"this sheet may list {what}. Name the sheets to read in foodbank.toml: "
                f"{options.cure('sheet', [top.sheet.name for top in read])}.",
                top.sheet.name,
            )
        contents.left[top.sheet.name] = f"it lists {what}"
    return read


def _is_alike(top: Top, read: list[Top], kind: Kind) -> bool:
    """Whether a sheet that lacks one of our columns holds rows like those that are read."""
    found, figures = top.form.found, figure_columns(top)
    size = "pounds" if kind == "donations" else "people"
    dated = [row for row in top.body if any(map(is_date, row)) and any(map(is_number, row))]
    if not top.header_row:
        places = read[0].form.found.get(size, [0])
        rows = dated if kind == "donations" else top.rows
        return sum(is_number(row[places[0]]) for row in rows if places[0] < len(row)) > 1
    if kind == "donations" and not dated:
        return False
    if kind == "donations" and (size in found or ({"date", "donor"} <= {*found} and figures)):
        return True
    figures = [
        at for at in figures if not meanings.Words("households?|families").within(top.headers[at])
    ]
    if kind == "census" and len(top.lacking) == 1 and figures and months_named(top.sheet.name):
        return True
    known = {at for places in found.values() for at in places}
    for other in read:
        theirs = {squash(header) for header in other.headers if header}
        new = [at for at, h in enumerate(top.headers) if h and squash(h) not in theirs]
        if len(new) == 1 and sum(map(bool, top.headers)) == len(theirs) and new[0] not in known:
            return size in found or new[0] in figures
    return False


def _alike(top: Top, read: list[Top], options: ReadOptions) -> UnreadableError:
    lacks = f"has no column for {' or '.join(top.lacking[0])}. Rename the header, or "
    lacks = lacks + how_to_map(top) if top.header_row else "has no header. Add one."
    return UnreadableError(
        f'the sheet is like "{read[0].sheet.name}", but {lacks} To leave the sheet out: '
        f"{options.cure('sheet', [top.sheet.name for top in read])}.",
        top.sheet.name,
        top.header_row,
    )
