"""Reads an exported workbook back."""

import io

import openpyxl

from solver.writing import workbook


def opened(voyage, language="en", **choices):
    return openpyxl.load_workbook(io.BytesIO(workbook(voyage, language, **choices)))


def rows(sheet, *titles, header=1):
    head, *body = sheet.iter_rows(min_row=header, values_only=True)
    return [tuple(row[head.index(title)] for title in titles) for row in body if row[1] is not None]


def cells(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.value is not None]


def words(sheet):
    return "\n".join(str(cell.value) for cell in cells(sheet))


def lines(sheet, label):
    """The values that follow a label, for each row that starts with it."""
    labelled = (row for row in sheet.values if row[0] == label)
    return [[value for value in row[1:] if value is not None] for row in labelled]
