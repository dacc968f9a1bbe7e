"""Workbook on standard input, its cells and their marks as JSON on standard output.

This runs as a process of its own, since a damaged workbook can make the native parser abort or
take all memory. It imports nothing from the package, so it starts quickly. Rows count from 1
and columns from 0.
"""

from __future__ import annotations

import io
import json
import posixpath
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

_MEMORY_BYTES = 700_000_000  # the most that this process may take
_ODS_ROWS = 2**20  # the edges of an ODS sheet, to which its blank cells are repeated
_ODS_COLUMNS = 2**14
_NO_RESULT = "#FORMULA!"  # for a formula that was saved without its result
# Signs of what calamine leaves out: errors, formulas, hidden rows and strikes.
_MARKED = re.compile(rb"""t=["']e["']|[<:]f[ >/]|hidden=["'][1t]|[<:]strike""")
_ODS_MARKED = re.compile(
    rb"""line-through-\w+=["'](?!none)|:visibility=|:annotation|rows-spanned|type=["']error"""
)

SheetDump = dict[str, Any]


def main(max_cells: int, max_text: int) -> None:
    """Write each sheet as JSON. One with more than `max_cells` cells gives only its extent."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    data = sys.stdin.buffer.read()
    sheets = list(_zipped_sheets(data, max_cells) if data[:2] == b"PK" else _xls_sheets(data))
    for sheet in sheets:
        cells = sheet.pop("cells")
        height = max(cells, default=0)
        width = max((max(row) + 1 for row in cells.values()), default=0)
        sheet.setdefault("extent", (height, width))
        sheet["rows"] = [
            (number, [_short(cells[number].get(at, ""), max_text) for at in range(width)])
            for number in (sorted(cells) if height * width <= max_cells else ())
        ]
    sys.stdout.write(json.dumps(sheets))


def _short(cell: object, most: int) -> str | float:
    return cell if isinstance(cell, float) else str(cell)[:most]


def _blank_sheet(name: str, hidden: bool) -> SheetDump:
    marks: SheetDump = {key: [] for key in ("merged", "struck", "hidden_rows", "comments")}
    return {"name": name, "hidden": hidden, "cells": {}, **marks}


def _xls_sheets(data: bytes) -> Iterator[SheetDump]:
    """Read the old binary format with xlrd, which sees fonts and errors, and keeps rows sparse."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    fonts = dict(enumerate(book.font_list))
    struck = {
        at for at, style in enumerate(book.xf_list)
        if style.font_index in fonts and fonts[style.font_index].struck_out
    }  # fmt: skip
    for source in book.sheets():
        sheet = _blank_sheet(source.name, bool(source.visibility))
        for row in range(source.nrows):
            for at, cell in enumerate(source.row(row)):
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    with suppress(ValueError, OverflowError):
                        value = xlrd.xldate_as_datetime(value, book.datemode)
                if value != "":
                    sheet["cells"].setdefault(row + 1, {})[at] = value
                    if cell.xf_index in struck:
                        sheet["struck"].append((row + 1, at))
        sheet["merged"] = [(left, top + 1, end) for top, end, left, _ in source.merged_cells]
        sheet["hidden_rows"] = [row + 1 for row, info in source.rowinfo_map.items() if info.hidden]
        sheet["comments"] = [(at[0] + 1, note.text) for at, note in source.cell_note_map.items()]
        yield sheet


def _zipped_sheets(data: bytes, max_cells: int) -> Iterator[SheetDump]:
    """Read xlsx, xlsb or ODS with calamine."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    archive = zipfile.ZipFile(io.BytesIO(data))
    marks = _OdsMarks(archive) if "content.xml" in archive.namelist() else _XlsxMarks(archive)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        source = book.get_sheet_by_name(about.name)
        sheet = _blank_sheet(about.name, about.visible != SheetVisibleEnum.Visible)
        height, width = (end + 1 for end in source.end or (-1, -1))
        if height * width > max_cells:
            sheet["extent"] = height, width
        elif height:
            for number, row in enumerate(source.to_python(skip_empty_area=False), 1):
                if filled := {at: cell for at, cell in enumerate(row) if cell != ""}:
                    sheet["cells"][number] = filled
            ranges = source.merged_cell_ranges or []
            sheet["merged"] = [(left, top + 1, end + 1) for (top, left), (end, _) in ranges]
            marks.add_to(sheet)
        yield sheet


class _XlsxMarks:
    """Reads what calamine leaves out of xlsx: errors, strikes, hidden rows and comments."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        parts = {key: path for key, _, path in self._relations("xl/workbook.xml")}
        self.sheets = {
            sheet.get("name"): next((parts[v] for v in sheet.attrib.values() if v in parts), "")
            for sheet in self._tree("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")
        }
        styles = self._tree("xl/styles.xml")
        fonts = _struck_among(styles.findall("{*}fonts/{*}font"))
        formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        self.struck_styles = {str(at) for at, xf in formats if xf.get("fontId") in fonts}
        has_strikes = b"strike" in self._bytes("xl/sharedStrings.xml")
        texts = list(self._tree("xl/sharedStrings.xml")) if has_strikes else []
        self.struck_texts = _struck_among(texts)

    def add_to(self, sheet: SheetDump) -> None:
        """Add one sheet's marks to its dump."""
        path = self.sheets.get(sheet["name"], "")
        xml = self._bytes(path)
        if xml and (self.struck_styles or self.struck_texts or _MARKED.search(xml)):
            number = 0
            for _, element in iterparse(io.BytesIO(xml)):
                if element.tag.endswith("}row"):
                    number = int(element.get("r") or number + 1)
                    self._read_row(element, number, sheet)
                    element.clear()
        for _, kind, part in self._relations(path):
            for comment in self._tree(part if kind == "comments" else "").iterfind(".//{*}comment"):
                row = int(re.sub(r"\D", "", comment.get("ref", "")) or 0)
                sheet["comments"].append((row, "".join(comment.itertext())))

    def _read_row(self, row: Element, number: int, sheet: SheetDump) -> None:
        if row.get("hidden") in ("1", "true"):
            sheet["hidden_rows"].append(number)
        at = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            at = (
                sum((ord(c) - 64) * 26**n for n, c in enumerate(letters[::-1])) - 1
                if letters
                else at + 1
            )
            kind, value = cell.get("t"), cell.findtext("{*}v")
            if kind == "e":
                sheet["cells"].setdefault(number, {})[at] = value or "#N/A"
            elif not value and kind != "str" and cell.find("{*}f") is not None:
                sheet["cells"].setdefault(number, {})[at] = _NO_RESULT
            if (
                cell.get("s") in self.struck_styles
                or (kind == "s" and value in self.struck_texts)
                or (kind == "inlineStr" and _struck_among([cell]))
            ):
                sheet["struck"].append((number, at))

    def _relations(self, path: str) -> Iterator[tuple[str, str, str]]:
        """Yield the id, kind and path of each part that a part refers to."""
        folder, name = posixpath.split(path)
        for link in self._tree(f"{folder}/_rels/{name}.rels"):
            target = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            yield link.get("Id", ""), posixpath.basename(link.get("Type", "")), target.lstrip("/")

    def _bytes(self, path: str) -> bytes:
        return self.archive.read(path) if path in self.archive.namelist() else b""

    def _tree(self, path: str) -> Element:
        return fromstring(self._bytes(path) or b"<none/>")


def _struck_among(elements: list[Element]) -> set[str]:
    """Return the positions, as text, of the elements that hold a strike."""
    return {
        str(at)
        for at, element in enumerate(elements)
        if any(s.get("val") not in ("0", "false") for s in element.iterfind(".//{*}strike"))
    }


class _OdsMarks:
    """Reads what calamine leaves out of ODS: errors, strikes, hidden rows, comments and merges."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        parts = [archive.read(n) for n in ("styles.xml", "content.xml") if n in archive.namelist()]
        trees = list(map(fromstring, parts)) if any(map(_ODS_MARKED.search, parts)) else []
        self.tables = {_ods(t, "name"): t for tree in trees for t in tree.iterfind(".//{*}table")}
        self.struck_styles: set[str] = set()
        for style in (style for tree in trees for style in tree.iterfind(".//{*}style")):
            lines = {
                _ods(text, f"text-line-through-{key}")
                for text in style.iterfind("{*}text-properties")
                for key in ("style", "type")
            } - {""}
            inherited = _ods(style, "parent-style-name") in self.struck_styles
            if "none" not in lines and (lines or inherited):
                self.struck_styles.add(_ods(style, "name"))

    def add_to(self, sheet: SheetDump) -> None:
        """Add one sheet's marks to its dump."""
        if (table := self.tables.get(sheet["name"])) is None:
            return
        columns = _expanded(
            table.iterfind(".//{*}table-column"), "columns", _ODS_COLUMNS, blanks=True
        )
        styles = {at: _ods(column, "default-cell-style-name") for at, column in columns}
        for index, row in _expanded(table.iterfind(".//{*}table-row"), "rows", _ODS_ROWS):
            if _ods(row, "visibility") in ("collapse", "filter"):
                sheet["hidden_rows"].append(index + 1)
            for at, cell in _expanded(row, "columns", _ODS_COLUMNS):
                default = _ods(row, "default-cell-style-name") or styles.get(at, "")
                self._read_cell(cell, index + 1, at, default, sheet)

    def _read_cell(self, cell: Element, number: int, at: int, style: str, sheet: SheetDump) -> None:
        spans = (_ods(span, "style-name") for span in cell.iterfind("{*}p//{*}span"))
        if self.struck_styles.intersection((_ods(cell, "style-name") or style, *spans)):
            sheet["struck"].append((number, at))
        if (down := int(_ods(cell, "number-rows-spanned") or 1)) > 1:
            sheet["merged"].append((at, number, number + down - 1))
        if comment := _paragraphs(cell.iterfind("{*}annotation/{*}p")):
            sheet["comments"].append((number, comment))
        if any(key.endswith("}value-type") and kind == "error" for key, kind in cell.items()):
            sheet["cells"].setdefault(number, {})[at] = _paragraphs(cell.iterfind("{*}p")) or "#N/A"


def _ods(element: Element, name: str) -> str:
    """Return an ODS attribute by its name without the namespace, or ""."""
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")


def _paragraphs(elements: Iterable[Element]) -> str:
    return " ".join("".join(element.itertext()) for element in elements)


def _expanded(
    elements: Iterable[Element], axis: str, most: int, blanks: bool = False
) -> Iterator[tuple[int, Element]]:
    """Yield rows, columns or cells with their indexes, each as often as it is repeated."""
    start = 0
    for element in elements:
        end = min(start + int(_ods(element, f"number-{axis}-repeated") or 1), most)
        if blanks or element.find(".//{*}p") is not None:
            yield from ((at, element) for at in range(start, end))
        start = end


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
