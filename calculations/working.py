"""A calculation shown in full, step by step, with the values that it really used."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from typing_extensions import TypedDict

from calculations.units import Kind, System, express, format_number, from_si, unit_label

_SYMBOL = re.compile(r"<([^<>]+)>")
_DIGITS = 6
# Formulas need absolute temperatures, and read best with all their pressures in one unit.
_UNITS = {
    Kind.TEMPERATURE: ("K", "degR"),
    Kind.PRESSURE_DIFFERENCE: ("kPa", "psi"),
}


class WorkedStep(TypedDict):
    """One step of a calculation. It reads: symbol = formula = numbers = result."""

    title: str
    symbol: str
    formula: str
    numbers: str
    result: str
    clause: str
    section: str


@dataclass(frozen=True, slots=True)
class Step:
    """Reads as: symbol = formula = numbers = result.

    The texts are plain Unicode, with `_x` or `_{xx}` for a subscript and `^{..}` for a power.
    """

    title: str
    symbol: str
    formula: str
    numbers: str  # the formula with the values that were used put in
    result: str  # with its unit
    clause: str = ""
    section: str = ""  # the heading that the step stands under

    def as_dict(self) -> WorkedStep:
        return WorkedStep(
            title=self.title,
            symbol=self.symbol,
            formula=self.formula,
            numbers=self.numbers,
            result=self.result,
            clause=self.clause,
            section=self.section,
        )


class Sheet:
    """Writes steps from formulas in which `<symbol>` stands for a value already known."""

    def __init__(self, units: System, own: Mapping[Kind, str] | None = None) -> None:
        """`own` gives the kinds whose unit is not the system's, such as hp for a power."""
        self.units = units
        self._units = {kind: pair[units == "us"] for kind, pair in _UNITS.items()} | dict(own or {})
        self.section = ""
        self.steps: list[Step] = []
        self._known: dict[str, str] = {}

    def text(self, value: float, kind: Kind) -> str:
        if unit := self._units.get(kind):
            shown = from_si(value, unit, kind)
        else:
            expressed = express(value, kind, self.units)
            shown, unit = expressed["value"], expressed["unit"]
        number = format_number(round(shown, 10), _DIGITS).replace("-", "−")
        if "." in number and "e" not in number:
            number = number.rstrip("0").rstrip(".")
        return f"{number} {unit_label(unit)}".rstrip()

    def let(self, symbol: str, value: float, kind: Kind = Kind.NUMBER) -> None:
        """Make a value available to later formulas."""
        self._known[symbol] = self.text(value, kind)

    def step(
        self, title: str, equation: str, value: float, kind: Kind = Kind.NUMBER, clause: str = ""
    ) -> None:
        """Record `symbol = formula`. The value is the calculation's own; none is computed here."""
        symbol, formula = equation.split(" = ", 1)
        numbers = _SYMBOL.sub(self._put_in, formula)
        self.let(symbol, value, kind)
        self.steps.append(
            Step(
                title,
                symbol,
                _SYMBOL.sub(r"\1", formula),
                numbers if "<" in formula else "",
                self._known[symbol],
                clause,
                self.section,
            )
        )

    def _put_in(self, match: re.Match[str]) -> str:
        text = self._known[match[1]]
        divides = match.string.endswith("/ ", 0, match.start())
        return f"({text})" if text.startswith("−") or (divides and "/" in text) else text
