"""Find the table in a sheet: its header row and the columns we need."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from foodbank.intake.formats.cells import NEVER_CALCULATED, Sheet, UnreadableError, text
from foodbank.intake.layout import forms, meanings
from foodbank.intake.layout.forms import Form
from foodbank.intake.options import Kind, ReadOptions, toml
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import years_named
from foodbank.intake.values.numbers import is_number
from foodbank.words import some

HEADER_WITHIN_ROWS = 100


@dataclass(frozen=True, eq=False)
class Top:
    """A sheet's first rows, and the likeliest header among them."""

    sheet: Sheet
    rows: list[list[str]]
    header_row: int  # 0 if the sheet has none
    form: Form
    lacking: list[tuple[str, ...]]

    @property
    def headers(self) -> list[str]:
        return self.rows[self.header_row - 1] if self.header_row else []

    @property
    def body(self) -> list[list[str]]:
        return self.rows[self.header_row :]


def top_of(sheet: Sheet, kind: Kind, options: ReadOptions) -> Top:
    rows: list[list[str]] = []
    # Quotes that do not pair up under this separator may do so under another.
    with suppress(UnreadableError):
        for row in islice(sheet.rows(), HEADER_WITHIN_ROWS):
            rows.append([text(cell) for cell in row])
    found: dict[int, Form] = {}
    for number, row in enumerate(rows, start=1):
        form = forms.form_of(rows[:number], kind, options) if any(row) else Form({})
        found[number] = form
        if form.name == "plain" and not forms.lacking(form, kind):
            return Top(sheet, rows, number, form, [])
    whole = [number for number, form in found.items() if not forms.lacking(form, kind)]
    number = min(whole, key=lambda n: found[n].name == "months", default=0)
    number = number or _likeliest_header(rows, found)
    form = found.get(number, Form({}))
    return Top(sheet, rows, number, form, forms.lacking(form, kind))


def _likeliest_header(rows: list[list[str]], found: dict[int, Form]) -> int:
    """A row of words above the first row of data."""
    widest = max((sum(map(bool, row)) for row in rows), default=0)
    likeness = {}
    for number, row in enumerate(rows, start=1):
        cells = [cell for cell in row if cell]
        wide = len(cells) > widest / 2
        figures = [c for c in cells if is_date(c) or (is_number(c) and not years_named(c))]
        if cells and not figures:
            likeness[number] = (wide, len(found[number].found), -number)
        elif wide and not cells[0].endswith(":") and any(w for w, *_ in likeness.values()):
            break
        elif wide and len(figures) > 1 and not cells[0].endswith(":"):
            return 0
    best = max(likeness, key=likeness.__getitem__, default=0)
    if best and not likeness[best][0] and not found[best].found:
        return 0
    return best


def no_table(tops: list[Top]) -> UnreadableError:
    tops = [top for top in tops if any(map(any, top.rows))]
    if not tops:
        return UnreadableError("no table was found. Save the sheet that holds it as CSV or xlsx.")
    top = max(tops, key=lambda top: (len(top.form.found), max(map(len, top.rows))))
    needed = ", nor for ".join(" or ".join(names) for names in top.lacking)
    if not top.header_row:
        message = f"no header was found, and so no column for {needed}. Add a row of headers."
        return UnreadableError(message, top.sheet.name)
    seen = some([f'"{header[:40]}"' for header in top.headers if header], 20)
    message = f"no column for {needed} among {seen}. Rename the header, or {how_to_map(top)}"
    if NEVER_CALCULATED in top.headers:
        message = "a header is a formula that was never calculated. Open it in Excel and save it."
    return UnreadableError(message, top.sheet.name, top.header_row)


def how_to_map(top: Top) -> str:
    name = top.lacking[0][0]
    cure = f'map it in foodbank.toml: under [columns], {name} = "Your Header".'
    parts = [top.headers[at] for at in figure_columns(top)]
    if name in ("pounds", "people") and len(parts) > 1:
        cure += f" To add up several: under [sum_columns], {name} = {toml(parts[:30])}, say."
    return cure


def figure_columns(top: Top) -> list[int]:
    """Those of no known meaning that hold numbers, and could be pounds or people."""
    taken = {at for places in top.form.found.values() for at in places}
    return [
        at
        for at, header in enumerate(top.headers)
        if header
        and at not in taken
        and not (forms.is_money(header) or meanings.IDENTIFIER.within(header))
        and not meanings.DERIVED.within(header)
        and any(is_number(row[at]) for row in top.body if at < len(row))
    ]
