"""What a workbook holds beside its values, and which of its sheets count."""

import io
import re
from datetime import date

import pytest
import xlsxwriter
import xlwt
from savers import as_ods, as_xlsx, cured, read, refusal, rewritten

from foodbank.intake.formats.workbooks import workbook_sheets

DAY = date(2024, 3, 20)
HEADER = ["Date", "Donor", "Weight"]
LOG = [HEADER, [DAY, "Ash", 100], [DAY, "Elm", 200]]


def written(write, rows=LOG, **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "m/d/yy", **options}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        write(book, sheet)
    return data.getvalue()


def as_old_xls(write):
    data, book = io.BytesIO(), xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "hello")
    sheet = book.add_sheet("Log")
    for at, cell in enumerate(HEADER):
        sheet.write(0, at, cell)
    write(book, sheet)
    book.save(data)
    return data.getvalue()


def prefixed(xml):
    if "<worksheet" not in xml:
        return xml
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def calculated(xml):
    return xml.replace(' fullCalcOnLoad="1"', "")


@pytest.mark.parametrize(
    "change",
    [
        str,
        prefixed,
        lambda xml: prefixed(calculated(xml).replace("</f><v>0</v>", "</f>")),
        lambda xml: calculated(xml).replace("</f><v>0</v>", "</f><v/>"),
        lambda xml: calculated(xml).replace("><f>", ' t="str"><f>').replace("</f><v>0</v>", "</f>"),
        lambda xml: xml.replace("><f>", ' t="str"><f>').replace("</f><v>0</v>", "</f><v></v>"),
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(change):
    said = refusal(rewritten(as_xlsx([*LOG, [DAY, "Oak", "=90*30"]]), change))
    assert 'row 4, column "Weight": the formula was never calculated' in said


def test_a_formula_with_a_result_or_outside_our_columns_is_no_fault():
    given = written(lambda _, sheet: sheet.write_formula("C3", "=90*30", None, 2700))
    zero = rewritten(as_xlsx([*LOG, [DAY, "Oak", "=1-1"]]), calculated)
    aside = as_xlsx(
        [
            [*HEADER, "Value"],
            [DAY, "Ash", 5, "=C2*2"],
            [DAY, "Elm", "", "#N/A"],
            ["Total", "", "=SUM(C2:C3)"],
        ]
    )
    assert [read(book).rows.pounds.sum() for book in (given, zero, aside)] == [2800, 300, 5]


def test_a_row_of_error_cells_is_never_dropped():
    def errors(_, sheet):
        for at in range(3):
            sheet.row(1).set_cell_error(at, "#REF!")

    broken = '<table:table-cell calcext:value-type="error" office:value-type="string"/>'
    row = f"<table:table-row>{broken * 3}</table:table-row></table:table>"
    ods = rewritten(as_ods(LOG), lambda xml: xml.replace("</table:table>", row))
    assert "row 4" in refusal(as_xlsx([*LOG, ["#N/A"] * 3]))
    assert "row 4" in refusal(ods)
    assert 'sheet "Log", row 2' in refusal(as_old_xls(errors))
    assert "row 3" in refusal(as_xlsx([["Site", "People"], ["A", 1], ["#N/A"] * 2]), "census")


def test_an_error_for_an_optional_figure_is_a_blank_with_a_warning():
    reading = read(as_xlsx([["Site", "People", "Capacity"], ["A", 1, "#N/A"]]), "census")
    assert reading.rows.capacity_lb.isna().all()
    assert '#N/A for "Capacity"' in reading.warnings[0]


def test_bare_day_numbers_follow_the_1904_flag():
    serial = (DAY - date(1904, 1, 1)).days

    def old(book, sheet):
        book.dates_1904 = True
        sheet.write(1, 0, serial)
        sheet.write(1, 2, 5)

    for book in (as_xlsx([HEADER, [serial, "Ash", 5]], date_1904=True), as_old_xls(old)):
        assert read(book).rows.date[0].date() == DAY


def test_a_unit_in_a_cells_format_counts():
    def formats(book, sheet):
        for row, code in enumerate(['0.000" kg"', r"#,##0\ \k\g", '0 "lbs"', '"$"0'], start=1):
            sheet.write_row(row, 0, [DAY, "Ash"])
            sheet.write(row, 2, 1.234, book.add_format({"num_format": code}))

    def old(_, sheet):
        sheet.write(1, 0, "2024-03-20")
        sheet.write(1, 2, 1.234, xlwt.easyxf(num_format_str='0.0 "kg"'))

    assert read(written(formats)).rows.pounds.round(2).tolist() == [2.72, 2.72, 1.23, 1.23]
    assert cured(as_old_xls(old)).rows.pounds.round(2).tolist() == [2.72]


def test_a_merged_date_or_donor_fills_its_rows_and_a_merged_weight_counts_once():
    def merge(book, sheet):
        plain = book.add_format()
        sheet.merge_range("B2:B5", "2024-03-20", plain)
        sheet.merge_range("C2:C3", "Ash", plain)
        sheet.merge_range("D4:D5", 7, plain)

    rows = read(written(merge, [["", *HEADER], ["", "", "", 10], ["", "", "", 10]])).rows
    assert rows[["pounds", "donor"]].to_numpy().tolist() == [[10, "Ash"], [10, "Ash"], [7, None]]
    date_cell = 'office:value-type="date"'
    ods = as_ods([*LOG[:2], ["", "Elm", 5]])
    spanned = rewritten(
        ods, lambda x: x.replace(date_cell, f'{date_cell} table:number-rows-spanned="2"')
    )
    assert read(spanned).rows.pounds.tolist() == [100, 5]


@pytest.mark.parametrize("change", [str, prefixed])
def test_a_cell_in_the_last_row_is_read_without_the_million_rows_above_it(change):
    note = rewritten(written(lambda _, sheet: sheet.write("Z1048576", "checked")), change)
    assert len(list(workbook_sheets(note)[0].rows())) == 5
    assert read(note).notices[-1].startswith("Skipped row 1048576 ")
    receipt = written(lambda _, sheet: sheet.write_row("A900000", [DAY, "Oak", 5]))
    assert read(rewritten(receipt, change)).rows.row_number.tolist() == [2, 3, 900_000]


def test_the_same_holds_for_ods():
    gap = (
        '<table:table-row table:number-rows-repeated="999996"><table:table-cell/></table:table-row>'
    )
    book = rewritten(
        as_ods([*LOG, LOG[1]]),
        lambda xml: gap.join(
            re.split("(?=<table:table-row>(?!.*<table:table-row>))", xml, flags=re.S)
        ),
    )
    assert len(list(workbook_sheets(book)[0].rows())) == 5
    assert read(book).rows.row_number.tolist() == [2, 3, 1_000_000]


@pytest.mark.parametrize(
    ("name", "rows", "pounds"),
    [
        ("Food out", [["Date", "Pantry", "Lbs"], [DAY, "Hill", 70]], 300),
        ("By day", [["Date", "Pounds"], [DAY, 300]], 300),
        ("Sheet2", [["Month", "Pounds"], ["2024-03", 300]], 300),
        ("Pivot", [["Donor", "Mar 2024"], ["Ash", 100], ["Elm", 200]], 300),
        ("By donor", [["Donor", "Weight"], ["Ash", 100], ["Elm", 200]], 300),
        ("Volunteers", [["Date", "Name", "Hours"], [DAY, "Kim", 3]], 300),
        ("Cash", [["Date", "Donor", "Amount ($)"], [DAY, "Kim", 3]], 300),
        ("Distribution Center", [HEADER, [DAY, "Oak", 7]], 307),
        ("Drives", [["Date", "Pounds"], [DAY, 7]], 307),
        ("Garden", [["Date", "Fruit lbs", "Veg lbs"], [DAY, 3, 4]], 307),
    ],
)
def test_a_second_sheet_counts_only_if_it_holds_other_receipts(name, rows, pounds):
    reading = read(as_xlsx({"Log": LOG, name: rows}))
    assert (reading.rows.pounds.sum(), reading.warnings) == (pounds, [])
    assert any(line.startswith(f'Sheet "{name}": ') for line in reading.account)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Shipped", [HEADER, [DAY, "Hill", 70]]),
        ("Sheet2", [["Date", "Ship To", "Weight"], [DAY, "Hill", 70]]),
        ("East", [["Date", "Donor", "Amt in"], [DAY, "Oak", 70]]),
        ("East", [["When", "Lbs"], [DAY, 70]]),
        ("More", [[DAY, "Oak", 70], [DAY, "Fir", 9]]),
        ("Summary", [["Date", "Lbs"], [DAY, 290]]),
    ],
)
def test_a_doubtful_sheet_is_refused_until_the_setting_names_the_sheets(name, rows):
    book = as_xlsx({"Log": LOG, name: rows})
    assert f'sheet "{name}"' in refusal(book)
    assert cured(book, which=-1).rows.pounds.sum() == 300


def test_the_setting_reads_a_hidden_sheet_and_must_name_one():
    book = as_xlsx({"Log": LOG, "Raw 2024": LOG[:2]}, hidden=["Raw 2024"])
    assert read(book, sheet=["raw*"]).rows.pounds.sum() == 100
    assert '"Log" and "Raw 2024"' in refusal(book, files={"*": {"sheet": ["Lgo"]}})


def test_a_census_sheet_with_another_header_is_refused_and_a_directory_is_left():
    north = [["Site", "People"], ["A", 1]]
    assert 'sheet "S"' in refusal(
        as_xlsx({"N": north, "S": [["Site", "Guests"], ["B", 2]]}), "census"
    )
    for other in ([["Site", "Zip"], ["A", 27601]], [["Site", "Children", "Adults"], ["A", 1, 1]]):
        assert read(as_xlsx({"N": north, "S": other}), "census").rows.people.tolist() == [1]


@pytest.mark.parametrize(
    ("shown", "is_error"), [("#DIV/0!", True), ("Err:502", True), ("0", False)]
)
def test_an_ods_formula_that_is_stored_as_zero_is_refused_if_it_shows_an_error(shown, is_error):
    cell = '<table:table-cell office:value-type="float" office:value="0" table:formula="of:=A1">'
    row = (
        '<table:table-row><table:table-cell office:value-type="string" '
        f'office:string-value="2024-03-21"/><table:table-cell/>{cell}<text:p>{shown}</text:p>'
        "</table:table-cell></table:table-row></table:table>"
    )
    book = rewritten(as_ods(LOG), lambda xml: xml.replace("</table:table>", row))
    if is_error:
        assert 'row 4, column "Weight"' in refusal(book)
    else:
        assert read(book).rows.pounds.tolist() == [100, 200, 0]


@pytest.mark.parametrize(("style", "is_a_unit"), [("number-style", True), ("time-style", False)])
def test_only_an_ods_number_style_can_show_a_unit(style, is_a_unit):
    styles = f'<number:{style} style:name="N1"><number:text>t</number:text></number:{style}>'
    book = rewritten(
        as_ods(LOG), lambda xml: xml.replace("<office:body>", f"{styles}<office:body>")
    )
    assert bool(workbook_sheets(book)[0].format_unit) == is_a_unit
