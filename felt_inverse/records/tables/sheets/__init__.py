"""Delimited text, workbooks, GeoJSON and DataFrames, all as rows of text cells.

It may import ``cells``, ``decoding``, ``headers`` and ``limits``.
"""

from felt_inverse.records.tables.sheets.loading import load_sheet, parse_sheet
from felt_inverse.records.tables.sheets.sheet import Sheet

__all__ = ["Sheet", "load_sheet", "parse_sheet"]
