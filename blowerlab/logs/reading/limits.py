"""How much a logger file may hold. A day at 1 Hz is 86,400 rows."""

from blowerlab.logs.reading.errors import LogError

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_COLUMNS = 500
MAX_CELLS = 40_000_000
MAX_LINE_LENGTH = 50_000
MAX_UNPACKED_BYTES = 300 * MEGABYTE
WORKBOOK_MEMORY = 1536 * MEGABYTE
WORKBOOK_SECONDS = 60

# The header, and enough rows to recognise the table, must come within these first lines.
SAMPLE_ROWS = 1000

SHORTEN = "Save only the hours and channels of the test, and upload that."


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise LogError(f"The file is larger than {MAX_BYTES // MEGABYTE} MB. {SHORTEN}")


def check_shape(rows: int = 1, columns: int = 1) -> None:
    if rows > MAX_ROWS:
        raise LogError(f"The file has more than {MAX_ROWS:,} rows. {SHORTEN}")
    if columns > MAX_COLUMNS:
        raise LogError(f"The file has more than {MAX_COLUMNS} columns. {SHORTEN}")
    if rows * columns > MAX_CELLS:
        raise LogError(f"The file has more than {MAX_CELLS:,} cells. {SHORTEN}")
