"""XLSX and XLS workbooks.

A small file can describe billions of cells, and the library that reads it ends its process when
memory runs out. It therefore runs in a process of its own, with limits on memory and time.
"""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from blowerlab.logs.reading import limits
from blowerlab.logs.reading.errors import Ambiguous, LogError, NoTable
from blowerlab.logs.reading.header import find_table
from blowerlab.logs.reading.log import Row, Table

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNPACKER = Path(__file__).with_name("unpack_workbook.py")
_DAMAGED = (
    "The workbook is damaged, has a password, or is no Excel file. Save it again as XLSX or CSV."
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def workbook_table(data: bytes, sheet: str | None) -> Table:
    """The table on the chosen sheet, or on the only one that has a table."""
    sheets = sheets_of(data)
    tables = {}
    for name, (shape, rows) in sheets.items():
        if sheet in (None, name):
            limits.check_shape(*shape)
            try:
                tables[name] = find_table(rows, "xls" if data.startswith(_OLD_EXCEL) else "xlsx")
            except NoTable:
                continue
    if sheet is not None and sheet not in sheets:
        raise LogError(f"The workbook has no sheet {sheet}. It has {', '.join(sheets)}.")
    if not tables:
        raise NoTable
    if len(tables) > 1:
        raise Ambiguous("sheet", "Which sheet holds the log?", {name: name for name in tables})
    name, table = tables.popitem()
    if len(sheets) > 1:
        table.notes.remark(f"Of the workbook's {len(sheets)} sheets, only {name} was read.")
    return table


def sheets_of(data: bytes) -> dict[str, tuple[tuple[int, int], Iterator[Row]]]:
    """Each sheet's numbers of rows and columns, and its rows."""
    _check_archive(data)
    return {name: (shape, _rows(blocks)) for name, (shape, blocks) in _unpack(data).items()}


def _check_archive(data: bytes) -> None:
    if data.startswith(_OLD_EXCEL):
        return
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise LogError(_DAMAGED) from None
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        megabytes = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise LogError(f"The workbook unpacks to more than {megabytes} MB. Save the log as CSV.")


def _unpack(data: bytes) -> dict[str, tuple[tuple[int, int], list[bytes]]]:
    bounds = map(str, (limits.WORKBOOK_MEMORY, limits.MAX_CELLS))
    too_large = LogError(
        "The workbook is too large to open. Delete any cells far outside the table, "
        "or save the log as CSV."
    )
    try:
        child = subprocess.run(
            [sys.executable, "-P", _UNPACKER, *bounds],
            input=data,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise too_large from None
    if child.returncode < 0 or re.search(b"MemoryError|limit exceeded|allocation of", child.stderr):
        raise too_large
    if child.returncode:
        raise LogError(_DAMAGED)
    return pickle.loads(child.stdout)  # our own process's strings and numbers


def _rows(blocks: list[bytes]) -> Iterator[Row]:
    for block in blocks:
        yield from pickle.loads(block)
