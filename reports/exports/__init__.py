"""Issued results as spreadsheets, one row per point, for the pages and the API alike."""

from reports.exports.files import XLSX, as_csv, as_xlsx
from reports.exports.rows import results_of

__all__ = ["XLSX", "as_csv", "as_xlsx", "results_of"]
