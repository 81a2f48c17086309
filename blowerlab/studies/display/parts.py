"""What a display is made of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from blowerlab.core.charts import Chart
from blowerlab.core.preferences import localized
from blowerlab.core.templatetags.ui import NOTHING
from calculations.units import Expressed, format_number, unit_label


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[tuple[str, str]]  # each with its unit
    rows: Sequence[Sequence[str]]  # the first cell names the row
    note: str = ""


@dataclass(frozen=True)
class Drawing:
    svg: SafeString
    caption: str


@dataclass(frozen=True)
class Display:
    summary: Table | None = None  # the few values that page one of the report gives
    figures: Sequence[tuple[str, str]] = ()  # or as single values, each with its label
    charts: Sequence[Chart] = ()
    drawings: Sequence[Drawing] = ()
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Values:
    """One quantity of several records, in one unit: a table's column or a chart's axis."""

    label: str
    unit: str
    numbers: Sequence[float | None]

    @classmethod
    def listing(cls, label: str, quantities: Iterable[Expressed | float | None]) -> "Values":
        """Powers that all lie below 1 kW are given in W, unless they were entered in kW."""
        found = list(quantities)
        unit = next((each["unit"] for each in found if isinstance(each, dict)), "")
        numbers = [each["value"] if isinstance(each, dict) else each for each in found]
        entered = any(isinstance(each, dict) and "entered" in each for each in found)
        if unit == "kW" and not entered and all(abs(number) < 1 for number in numbers if number):
            return cls(label, "W", [number and number * 1000 for number in numbers])
        return cls(label, unit_label(unit), numbers)

    @classmethod
    def of(
        cls, label: str, records: Sequence[Mapping[str, Expressed | float | None]], name: str
    ) -> "Values":
        """For records of no declared type. With a result, `listing` lets mypy check the key."""
        return cls.listing(label, (record[name] for record in records))

    @property
    def axis(self) -> str:
        return f"{self.label}, {self.unit}"

    def cells(self) -> list[str]:
        """With the same decimals throughout, so that the digits line up."""
        largest = max((abs(number) for number in self.numbers if number), default=1e4)
        decimals = len(format_number(max(largest, 1e-5)).partition(".")[2])
        if self.unit in ("%", "rpm", "°"):
            decimals = 0 if self.unit == "rpm" else 1
        return [_fixed(number, decimals) for number in self.numbers]


def _fixed(number: float | None, decimals: int) -> str:
    if number is None:
        return NOTHING
    return localized(f"{round(number, decimals) + 0.0:.{decimals}f}".replace("-", "−"))


def table(
    title: str, first: str, names: Sequence[object], columns: Sequence[Values], note: str = ""
) -> Table:
    """A column without any value is left out."""
    shown = [column for column in columns if any(n is not None for n in column.numbers)]
    headings = [(first, ""), *((column.label, column.unit) for column in shown)]
    rows = zip(map(str, names), *(column.cells() for column in shown), strict=True)
    return Table(title, headings, list(rows), note)


def pairs(across: Values, up: Values, places: Sequence[int]) -> list[tuple[float, float]]:
    """The points of a line, from left to right."""
    found = ((across.numbers[place], up.numbers[place]) for place in places)
    return sorted((x, y) for x, y in found if x is not None and y is not None)
