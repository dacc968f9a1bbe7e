"""The workbook that is printed and handed to the crew."""

from solver.writing.excel.contents import workbook

__all__ = ["workbook"]
