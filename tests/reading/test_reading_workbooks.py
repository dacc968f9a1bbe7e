import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from solver.domain import InputError
from solver.reading import LayoutError, ReadOptions, read_bookings

ROWS = [["POL", "POD", "ISO", "Weight (t)"], ["Wuhan", "Wuhu", 4500, 21.125]]


def xlsx(sheets, touch=None):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        if touch:
            touch(book, sheet)
    return out.getvalue()


def xls(rows, far=None):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("List")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    if far:
        sheet.write(*far, "x")
    book.save(out)
    return out.getvalue()


def html(rows):
    cells = ("".join(f"<TD class=x><b>{cell}</b>&nbsp;</TD>" for cell in row) for row in rows)
    return f"<html><table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>".encode()


def xml_2003(rows):
    cells = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in rows)
    return f"<?xml?><Table>{''.join(f'<Row>{row}</Row>' for row in cells)}</Table>".encode()


@pytest.mark.parametrize("write", [lambda rows: xlsx({"List": rows}), xls, html, xml_2003])
def test_the_type_comes_from_the_content(write):
    result = read_bookings(write([["Load list"], [], *ROWS]), "list.csv").require_clean()
    assert [(b.flow, b.length_ft, b.weight_kg) for b in result.boxes] == [
        (("Wuhan", "Wuhu"), 40, 21_125)
    ]
    assert (result.layout.format, result.layout.header_row) == ("workbook", 3)


def test_a_numeric_cell_ignores_the_decimal_option():
    result = read_bookings(xlsx({"List": ROWS}), "b", ReadOptions(decimal=","))
    assert result.boxes[0].weight_kg == 21_125


def test_the_sheet_with_the_list_is_found():
    data = xlsx({"Cover": [["Voyage", 12]], "Template": ROWS[:1], "List": ROWS, "Blank": []})
    layout = read_bookings(data, "b").layout
    assert (layout.sheet, layout.sheets) == ("List", ("Cover", "Template", "List", "Blank"))


def test_two_lists_need_a_choice():
    data = xlsx({"Monday": ROWS, "Tuesday": [*ROWS, ROWS[1]]})
    with pytest.raises(LayoutError, match=r"Monday, Tuesday.*--sheet") as caught:
        read_bookings(data, "b")
    assert caught.value.layout.sheets == ("Monday", "Tuesday")
    for sheet in ("tuesday", "2"):
        assert len(read_bookings(data, "b", ReadOptions(sheet=sheet)).boxes) == 2


def test_a_hidden_sheet_gives_way():
    data = xlsx({"Now": ROWS, "Old": [*ROWS, ROWS[1]]}, lambda book, sheet: sheet.hide())
    assert read_bookings(data, "b").layout.sheet == "Now"


def test_a_merged_port_holds_for_its_rows():
    rows = [*ROWS, ["", "Nanjing", 2200, 9]]
    merged = xlsx({"List": rows}, lambda book, sheet: sheet.merge_range("A2:A3", "Wuhan"))
    page = (
        b"<table><tr><td>POL<td>POD<td>Weight<tr><td rowspan=2>Wuhan<td>A<td>9<tr><td>B<td>9</tr>"
    )
    for data in (merged, page):
        assert [box.origin for box in read_bookings(data, "b").boxes] == ["Wuhan", "Wuhan"]


def test_one_far_cell_is_refused_before_any_grid_is_built(monkeypatch):
    monkeypatch.delattr("subprocess.run")
    far = xlsx({"List": ROWS}, lambda book, sheet: sheet.write("XFD1048576", "x"))
    for data, row in ((far, "1,048,576"), (xls(ROWS, far=(65_535, 255)), "65,536")):
        with pytest.raises(InputError, match=f"reaches row {row}"):
            read_bookings(data, "b")


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    def paint(book, sheet):
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    assert len(read_bookings(xlsx({"List": ROWS}, paint), "b").boxes) == 1


def test_a_zip_bomb_is_refused_unopened():
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(bytes(1_000_000))
    with pytest.raises(InputError, match="unpacks to more than 100 MB"):
        read_bookings(out.getvalue(), "b")


@pytest.mark.parametrize(
    "data", [xlsx({"List": ROWS})[:2000], xls(ROWS)[:600]], ids=["xlsx", "xls"]
)
def test_a_cut_workbook_is_called_damaged(data):
    with pytest.raises(InputError, match="damaged"):
        read_bookings(data, "b")
