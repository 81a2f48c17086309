"""A stand's piping as a schematic, the same on its page and in a report."""

import math
from collections.abc import Collection, Mapping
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
MARK = 32
PACKAGE = 104
SHORTEST_PIPE = 150
METER_RUN = 190
END = 40
NARROWEST = 700
# What is read where, by the quantity's name: its symbol, and its words for the caption.
AMBIENT = {"barometric_pressure": ("pₐ", "barometer"), "relative_humidity": ("φ", "humidity")}
AT_PACKAGE = {
    "power": ("P", "input power"),
    "speed": ("n", "speed"),
    "voltage": ("U", "supply"),
    "coolant_temperature": ("Tₖ", "coolant temperature"),
    "coolant_flow": ("qₖ", "coolant flow"),
}
USUAL = ("barometric_pressure", "relative_humidity", "power", "speed")


@dataclass
class _Fitting:
    shape: str  # "tap", "valve", "mark" in the air, or "lead" to the package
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
    stand: Mapping[str, object],
    meter: Mapping[str, object] | None = None,
    read: Collection[str] | None = None,
) -> SafeString:
    """A `<figure>` from the test file's `stand` and `meter`, which must be valid.

    `read` names the quantities that were read; by default those that every test needs.
    """
    read = USUAL if read is None else read
    ambient, at_package = (
        dict(mark for name, mark in place.items() if name in read)
        for place in (AMBIENT, AT_PACKAGE)
    )
    piping = validate(Stand, stand)
    flow_meter = validate(Meter, meter) if meter else None
    valves: dict[str, list[_Fitting]] = {"inlet": [], "outlet": [], "after_meter": []}
    for number, valve in enumerate(piping.valves, 1):
        valves[valve.place].append(_Fitting("valve", f"V{number}", valve.distance))
    parts = [
        _Part("air", MARK * len(ambient), fittings=[_Fitting("mark", one) for one in ambient]),
        _inlet(piping.inlet, valves["inlet"], gauged="inlet_pressure" in read),
        _Part(
            "package",
            max(PACKAGE, MARK * len(at_package)),
            fittings=[_Fitting("lead", one) for one in at_package],
        ),
        _pipe("Outlet pipe", piping.outlet, "₂", valves["outlet"]),
    ]
    if flow_meter:
        parts.append(_meter_run(flow_meter))
    elif "flow" in read or "mass_flow" in read:
        fittings = [_Fitting("tap", "q")]
        parts.append(_Part("pipe", 2 * FITTING, "Flow instrument", "place not recorded", fittings))
    if after := valves["after_meter"]:
        parts.append(_Part("pipe", FITTING * len(after), fittings=_outwards(after)))
    start, end, width = _lay_out(parts)
    context = {
        "parts": parts,
        "start": start,
        "end": end,
        "width": width,
        "valves": piping.valves,
        "marks": ambient | at_package,
        "meter": flow_meter and _meter_labels(flow_meter),
    }
    return SafeString(render_to_string("equipment/diagram.html", context))


def _inlet(pipe: Pipe | None, valves: list[_Fitting], *, gauged: bool) -> _Part:
    """At an open inlet the barometer gives the pressure, unless that is `gauged` there."""
    if pipe is None:
        taps = [_Fitting("mark", symbol) for symbol in (("p₁", "T₁") if gauged else ("T₁",))]
        fittings = taps + _outwards(valves)[::-1]
        return _Part("open", FITTING * len(fittings), "Open inlet", fittings=fittings)
    part = _pipe("Inlet pipe", pipe, "₁", valves)
    part.fittings.reverse()
    return part


def _meter_run(meter: Meter) -> _Part:
    # A critical nozzle has both its taps upstream. An empty symbol leaves a gap.
    symbols = ["pₘ", "Tₘ", "", "", ""] if meter.build().critical else ["pₘ", "Δp", "Tₘ"]
    fittings = [_Fitting("tap" if symbol else "", symbol) for symbol in symbols]
    pipe = f" in Ø {_shown(meter.pipe_diameter)}" if meter.pipe_diameter else ""
    name = METER_TYPES[meter.type].partition(" (")[0]
    return _Part("meter", METER_RUN, name, f"bore {_shown(meter.bore)}{pipe}", fittings)


def _pipe(title: str, pipe: Pipe | None, index: str, valves: list[_Fitting]) -> _Part:
    taps = {"T": pipe.temperature_tap, "p": pipe.pressure_tap} if pipe else dict.fromkeys("Tp")
    fittings = [_Fitting("tap", symbol + index, place) for symbol, place in taps.items()] + valves
    size = _size(pipe.diameter, pipe.length) if pipe else "not described"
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
    return {
        "plate": meter.type == "orifice",
        "upstream": _shown(meter.upstream_length),
        "downstream": _shown(meter.downstream_length),
    }


def _size(diameter: Quantity | None, length: Quantity | None) -> str:
    stated = (diameter and f"Ø {_shown(diameter)}", length and f"{_shown(length)} long")
    return ", ".join(filter(None, stated))


def _shown(quantity: Quantity | None) -> str:
    return entered(str(quantity)) if quantity else ""
