"""How a file writes its numbers and dates. What the file does not show is asked."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from blowerlab.equipment.forms.instruments import with_plain_numbers
from blowerlab.logs.reading import Ambiguous, dates
from blowerlab.logs.reading.cells import text_of
from blowerlab.logs.reading.log import Cell
from blowerlab.logs.reading.notes import Notes
from blowerlab.logs.reading.stamps import split_stamp
from calculations.units import UnitError
from calculations.units.numbers import plain_number, quoted

_MARKED_NUMBER = re.compile(r"\d*[.,][\d.,]*\d")


@dataclass(frozen=True)
class Notation:
    decimal_mark: str
    days: dict[str, date]
    percent_per_unit: int  # what a workbook's bare number is multiplied by, in an accuracy

    def numbers(self, cell: Cell) -> str:
        text = text_of(cell)
        return with_plain_numbers(text, self.decimal_mark) if isinstance(cell, str) else text

    def day(self, cell: Cell) -> date:
        if found := self.days.get(_date_text(cell)):
            return found
        if text_of(cell).isdecimal():
            raise UnitError(f"{text_of(cell)} is a number. Format the column as dates.")
        raise UnitError(f"{quoted(text_of(cell))} is no date like the others. Write 2026-01-15.")


def decimal_mark(cells: Iterable[Cell], answers: Mapping[str, str]) -> str:
    """The mark that the plain cases, such as 0,25, agree on. It settles those like 1,500."""
    shown, doubtful = set(), []
    texts = (text_of(cell) for cell in cells if isinstance(cell, str))
    for number in (number for text in texts for number in _MARKED_NUMBER.findall(text)):
        with suppress(UnitError):  # its row will say so
            if plain_number(number, ".") != plain_number(number, ","):
                doubtful.append(number)
            elif "." in plain_number(number, "."):
                shown.add(max(".,", key=number.rfind))
    if len(shown) == 1:
        return shown.pop()
    if not doubtful:
        return "."
    choices = {mark: plain_number(doubtful[0], mark) for mark in ".,"}
    return _answer(answers, "decimal_mark", f"Which number is {quoted(doubtful[0])}?", choices)


def days(cells: Iterable[Cell], answers: Mapping[str, str]) -> dict[str, date]:
    order = answers.get("date_order")
    texts = Counter(filter(None, map(_date_text, cells)))
    return dates.settle(texts, order if order in dates.ORDERS else None, Notes())


def percent_per_unit(accuracies: Iterable[Cell], answers: Mapping[str, str]) -> int:
    """A workbook stores a typed 0.1 % as 0.001, and only the cell's format remembers the sign."""
    bare = next((cell for cell in accuracies if not isinstance(cell, str)), None)
    if bare is None:
        return 1
    choices = {
        "100": f"{bare * 100:.12g} %: the cells are formatted as percentages",
        "1": f"{bare:.12g}, in the unit of the column’s heading",
    }
    question = f"An accuracy is stored as the bare number {bare:.12g}. What does it mean?"
    return int(_answer(answers, "percent", question, choices))


def _answer(answers: Mapping[str, str], key: str, question: str, choices: dict[str, str]) -> str:
    if answers.get(key) not in choices:
        raise Ambiguous(key, question, choices)
    return answers[key]


def _date_text(cell: Cell) -> str:
    stamp = split_stamp(text_of(cell))
    return stamp.date if stamp else ""
