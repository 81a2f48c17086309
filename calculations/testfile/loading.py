"""From the bytes of a test file to a dictionary."""

import json
import math
from typing import Any, NoReturn

from calculations.errors import InputError, Problem
from calculations.units.numbers import quoted

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 16


def load(data: bytes) -> dict[str, Any]:
    """Read JSON in UTF-8, UTF-16 or UTF-32, refusing whatever could be read in two ways."""
    if len(data) > MAX_BYTES:
        _refuse(f"The file is larger than {MAX_BYTES // 2**20} MB.")
    text = _decode(data)
    if not text.strip():
        _refuse("The file is empty.")
    try:
        document = json.loads(
            text,
            object_pairs_hook=_without_duplicates,
            parse_constant=_finite,
            parse_float=_finite,
            parse_int=_integer,
        )
    except json.JSONDecodeError as error:
        _refuse(
            f"The file is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        )
    except RecursionError:
        _too_deep()
    if not isinstance(document, dict):
        _refuse("A test file is one JSON object, in braces.")
    _check_depth(document)
    return document


def _decode(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        _refuse(f"Line {line} is not UTF-8 text. Save the file as UTF-8.")


def _without_duplicates(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = {}
    for name, value in pairs:
        if name in fields:
            _refuse(f"The field {quoted(name)} is given twice in one object. Keep one.")
        fields[name] = value
    return fields


def _finite(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        _refuse(f"{quoted(text)} is not a finite number.")
    return number


def _integer(text: str) -> int:
    if len(text) > 40:
        _refuse(f"{quoted(text)} is too large a number.")
    return int(text)


def _check_depth(document: dict[str, object]) -> None:
    level: list[dict[str, object] | list[object]] = [document]
    for _ in range(MAX_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    if level:
        _too_deep()


def _too_deep() -> NoReturn:
    _refuse(f"The file is nested more than {MAX_DEPTH} levels deep.")


def _refuse(message: str) -> NoReturn:
    raise InputError([Problem((), message)]) from None
