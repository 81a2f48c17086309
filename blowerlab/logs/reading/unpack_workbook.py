"""The process that `workbook` starts: a workbook on standard input, its sheets on standard output.

It runs by path, so that it loads nothing but the library it needs.
"""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

BLOCK_ROWS = 2000
MAX_TEXT = 200


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)[:MAX_TEXT]


def _blocks(sheet: CalamineSheet) -> Iterator[bytes]:
    rows = (
        (line, [_cell(value) for value in row]) for line, row in enumerate(sheet.iter_rows(), 1)
    )
    while block := list(islice(rows, BLOCK_ROWS)):
        yield pickle.dumps(block)


def _limit(memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))


def main(memory: int, max_cells: int) -> None:
    _limit(memory)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            wanted = 0 < sheet.height * sheet.width <= max_cells
            sheets[about.name] = (sheet.height, sheet.width), list(_blocks(sheet)) if wanted else []
    if not sheets:
        sys.exit("no sheets")
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
