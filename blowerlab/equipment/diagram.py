"""A stand's piping as a schematic, the same on its page and in a report."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from blowerlab.core.templatetags.ui import entered
from calculations.meters import METER_TYPES
from calculations.testfile.fields import validate
from calculations.testfile.stand import Meter, Pipe, Stand
from calculations.units import Quantity

# Widths, in the drawing's own units.
FITTING = 62
PACKAGE = 104
SHORTEST_PIPE = 150
METER_RUN = 176
END = 40
NARROWEST = 700


@dataclass
class _Fitting:
    shape: str  # "tap" or "valve"
    symbol: str
    distance: Quantity | None = None
    x: float = 0

    @property
    def place(self) -> str:
        return _shown(self.distance)


@dataclass
class _Part:
    """A stretch of the line: the package, a pipe or the meter's run."""

    shape: str
    width: float
    title: str = ""
    size: str = ""
    fittings: list[_Fitting] = field(default_factory=list)
    left: float = 0

    @property
    def middle(self) -> float:
        return self.left + self.width / 2

    @property
    def right(self) -> float:
        return self.left + self.width


def piping_diagram(
    stand: Mapping[str, object], meter: Mapping[str, object] | None = None
) -> SafeString:
    """A `<figure>` from the test file's `stand` and `meter`, which must be valid."""
    piping = validate(Stand, stand)
    flow_meter = validate(Meter, meter) if meter else None
    valves: dict[str, list[_Fitting]] = {"inlet": [], "outlet": [], "after_meter": []}
    for number, valve in enumerate(piping.valves, 1):
        valves[valve.place].append(_Fitting("valve", f"V{number}", valve.distance))
    parts = [
        _inlet(piping.inlet, valves["inlet"]),
        _Part("package", PACKAGE),
        _pipe("Outlet pipe", piping.outlet, "₂", valves["outlet"]),
    ]
    if flow_meter:
        size = _size(flow_meter.pipe_diameter, None)
        parts.append(_Part("meter", METER_RUN, "Meter run", size))
    if after := valves["after_meter"]:
        parts.append(_Part("pipe", FITTING * len(after), fittings=_outwards(after)))
    start, end, width = _lay_out(parts)
    context = {
        "parts": parts,
        "start": start,
        "end": end,
        "width": width,
        "valves": piping.valves,
        "meter": flow_meter and _meter_labels(flow_meter),
    }
    return SafeString(render_to_string("equipment/diagram.html", context))


def _inlet(pipe: Pipe | None, valves: list[_Fitting]) -> _Part:
    part = _pipe("Inlet pipe", pipe, "₁", valves)
    part.fittings.reverse()
    if pipe is None:
        return _Part("open", FITTING * max(len(valves), 1), "Open inlet", fittings=part.fittings)
    return part


def _pipe(title: str, pipe: Pipe | None, index: str, valves: list[_Fitting]) -> _Part:
    fittings, size = valves, "not described"
    if pipe:
        taps = (("T", pipe.temperature_tap), ("p", pipe.pressure_tap))
        fittings = [_Fitting("tap", symbol + index, place) for symbol, place in taps] + valves
        size = _size(pipe.diameter, pipe.length)
    width = max(FITTING * len(fittings), SHORTEST_PIPE)
    return _Part("pipe", width, title, size, _outwards(fittings))


def _outwards(fittings: list[_Fitting]) -> list[_Fitting]:
    """In order of distance from the package. Those with none come last."""
    return sorted(fittings, key=lambda each: each.distance.si if each.distance else math.inf)


def _lay_out(parts: list[_Part]) -> tuple[float, float, float]:
    """Place the parts end to end. Gives the line's two ends and the drawing's width."""
    length = sum(part.width for part in parts)
    width = max(length + 2 * END, NARROWEST)
    left = start = (width - length) / 2
    for part in parts:
        part.left = left
        for index, fitting in enumerate(part.fittings):
            fitting.x = left + part.width * (index + 0.5) / len(part.fittings)
        left = part.right
    return start, left, width


def _meter_labels(meter: Meter) -> dict[str, str | bool]:
    name, _, standard = METER_TYPES[meter.type].partition(" (")
    return {
        "name": name,
        "standard": standard.rstrip(")"),
        "plate": meter.type == "orifice",
        "bore": _shown(meter.bore),
        "upstream": _shown(meter.upstream_length),
        "downstream": _shown(meter.downstream_length),
    }


def _size(diameter: Quantity | None, length: Quantity | None) -> str:
    stated = (diameter and f"Ø {_shown(diameter)}", length and f"{_shown(length)} long")
    return ", ".join(filter(None, stated))


def _shown(quantity: Quantity | None) -> str:
    return entered(str(quantity)) if quantity else ""
