"""Reading a logger file just as it was saved. Nothing here needs Django.

bytes -> rows of cells (text, workbook, tdms) -> a table with a header (header, toa5, lvm)
-> a Log (body), with a column for each tag if the file has a row for each (tall)
"""

from blowerlab.logs.reading.errors import Ambiguous, LogError
from blowerlab.logs.reading.log import Answers, Column, Log
from blowerlab.logs.reading.reader import read_log

__all__ = ["Ambiguous", "Answers", "Column", "Log", "LogError", "read_log"]
