"""Reading a logger file just as it was saved. Nothing here needs Django.

bytes -> rows of cells (text, workbook) -> a table with a header (header, toa5, lvm) -> a Log (body)
"""

from blowerlab.logs.reading.errors import Ambiguous, LogError
from blowerlab.logs.reading.log import Answers, Column, Log
from blowerlab.logs.reading.reader import read_log

__all__ = ["Ambiguous", "Answers", "Column", "Log", "LogError", "read_log"]
