import io
import zipfile

import openpyxl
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
    with pytest.raises(InputError, match="reaches row 65,536"):
        read_bookings(xls(ROWS, far=(65_535, 255)), "b")
    monkeypatch.delattr("subprocess.run")
    with pytest.raises(InputError, match="reaches row 1,048,576"):
        read_bookings(xlsx({"List": ROWS}, lambda book, sheet: sheet.write("XFD1048576", "x")), "b")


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


THREE = [["POL", "POD", "weight_kg", "DG"], *(["A", "B", kg] for kg in (7_000, 8_000, 9_000))]


def marked_xlsx():
    def mark(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.write_row(1, 0, THREE[1], struck)
        sheet.write_rich_string(2, 3, struck, "3", " no")
        sheet.write_formula(3, 3, "=1/0", None, "#DIV/0!")

    return xlsx({"List": THREE}, mark)


def marked_xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, struck = book.add_sheet("List"), xlwt.easyxf("font: struck_out on")
    for r, row in enumerate(THREE):
        for c, value in enumerate(row):
            sheet.write(r, c, value, *[struck] * (r == 1))
    sheet.write(2, 3, "no", struck)
    sheet.row(3).set_cell_error(3, "#DIV/0!")
    book.save(out)
    return out.getvalue()


def marked_html():
    return (
        b"<html><style>.x {text-decoration: line-through}</style><table><tr><td>POL<td>POD"
        b"<td>weight_kg<td>DG<tr class=x><td>A<td>B<td>7000<tr><td>A<td>B<td>8000<td><s>no</s>"
        b"<tr><td>A<td>B<td>9000<td>#DIV/0!</table>"
    )


def ods(rows):
    """A sheet of (attributes, cells) rows, with styles that strike through or undo that."""

    def cell(value):
        if str(value).startswith("<table:"):
            return value
        start = '<table:table-cell office:value-type="string">'
        return f"{start}<text:p>{value}</text:p></table:table-cell>"

    def style(name, parent="", line=""):
        line = line and f'<style:text-properties style:text-line-through-style="{line}"/>'
        names = f'style:name="{name}" style:parent-style-name="{parent}"'
        return f"<style:style {names}>{line}</style:style>"

    body = "".join(
        f"<table:table-row {about}>{''.join(map(cell, cells))}</table:table-row>"
        for about, cells in rows
    )
    styles = style("x", line="solid") + style("heir", "x") + style("undone", "x", "none")
    spaces = " ".join(f'xmlns:{n}="urn:{n}"' for n in ("office", "table", "text", "style", "calc"))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}>{styles}"
            f'<table:table table:name="List">{body}</table:table>'
            "</office:document-content>",
        )
    return out.getvalue()


def ods_cell(text, about="", comment=""):
    comment = comment and f"<office:annotation><text:p>{comment}</text:p></office:annotation>"
    start = f'<table:table-cell office:value-type="string" {about}>'
    return f"{start}{comment}<text:p>{text}</text:p></table:table-cell>"


def marked_ods():
    error = ods_cell("#DIV/0!", 'office:string-value="" calc:value-type="error"')
    return ods(
        [
            ("", THREE[0]),
            ("", [ods_cell(text, 'table:style-name="heir"') for text in THREE[1]]),
            ("", [*THREE[2], '<text:span text:style-name="x">no</text:span>']),
            ("", [*THREE[3], error]),
        ]
    )


def test_ods_comments_hidden_rows_merged_cells_and_repeats():
    blank = '<table:table-cell table:number-columns-repeated="16000"/>'
    merged = ods_cell("A", 'table:number-rows-spanned="2"')
    rows = [
        ("", THREE[0]),
        ('table:number-rows-repeated="2"', [blank]),
        ("", [merged, "B", ods_cell(7_000, comment="Customs hold"), blank]),
        ('table:visibility="filter"', ["<table:covered-table-cell/>", "B", 8_000]),
        ('table:default-cell-style-name="x" table:number-rows-repeated="2"', THREE[3]),
        ('table:default-cell-style-name="undone"', THREE[3]),
        ('table:default-cell-style-name="x" table:number-rows-repeated="1000000"', [blank]),
    ]
    result = read_bookings(ods(rows), "b").require_clean()
    assert [(box.origin, box.weight_kg, box.on_hold) for box in result.boxes] == [
        ("A", 7_000, True),
        ("A", 8_000, False),
        ("A", 9_000, False),
    ]
    assert [note.source.row for note in result.notes if "hidden" in note.text()] == [5]
    assert [note.source.row for note in result.notes if "struck" in note.text()] == [6, 7]


@pytest.mark.parametrize("write", [marked_xlsx, marked_xls, marked_html, marked_ods])
def test_strikes_and_errors_are_seen(write):
    result = read_bookings(write(), "b")
    assert [box.weight_kg for box in result.boxes] == [8_000]
    assert [note.source.row for note in result.notes if "struck" in note.text()] == [2, 3]
    assert [p.source.row for p in result.problems if "#DIV/0!" in p.text()] == [4]


def test_comments_hidden_rows_and_formulas_without_results():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in THREE:
        book.active.append(row)
    book.active["A2"].comment = openpyxl.comments.Comment("Customs hold", "")
    book.active.row_dimensions[3].hidden = True
    book.active["D4"] = "=Z1"
    book.save(out)
    result = read_bookings(out.getvalue(), "b")
    assert [box.on_hold for box in result.boxes] == [True, False]
    assert [note.source.row for note in result.notes if "hidden" in note.text()] == [3]
    assert [problem.source.row for problem in result.problems] == [4]
