"""Proposing which quantity each channel holds, and in which unit. The user confirms it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from blowerlab.logs.minutes import Channel
from blowerlab.logs.reading.units import unit_as
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.units import Kind, to_si, units_for

# Several channels of any other quantity are its probes, and are averaged. These have no probes.
SINGLE = ("power", "speed", "mass_flow", "flow")


class Meaning(NamedTuple):
    quantity: str = ""  # blank: the channel is not used
    unit: str = ""  # blank: the user must say


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b({pattern})\b")


_UNWANTED = _words(
    r"alarm|status|set ?(point)?|sp|target|soll\w*|max|min|std|dev|bearing|oil|winding"
    r"|motor temp\w*|vib\w*|reactive|apparent|factor|filter|dew\w*|wet|batt\w*|panel"
    r"|fan|shaft power"
)
# In this order, because some analysers call each phase's power its total over the harmonics.
_TOTALS = (_words(r"sigma|sum|σ"), _words(r"total|gesamt|package|input"))
_PLACES = {
    "meter": _words(r"meter|orifice|nozzle|venturi|blende"),
    "coolant": _words(r"cool\w*|water|kühl\w*"),
    "outlet": _words(r"out|outlet|disch\w*|exit|aus\w*|druckseite|[pt] 2"),
    "inlet": _words(r"in|inlet|suction|intake|ein\w*|(an)?saug\w*|[pt] 1"),
    "barometric": _words(r"baro\w*|amb\w*|atm\w*|luftdruck|umgebung\w*"),
}
# What is measured: told by the unit, or by the name where there is no unit that is known.
_MEASURES = {
    "temperature": (Kind.TEMPERATURE, _words(r"t|\w*temp\w*")),
    "power": (Kind.POWER, _words(r"power|\w*leistung|p (sigma|sum|σ)")),
    "differential": (None, _words(r"d ?p|δ ?p|delta p|diff\w*|wirkdruck")),
    "pressure": (Kind.PRESSURE_DIFFERENCE, _words(r"p|press\w*|\w*druck|baro\w*")),
    "relative_humidity": (None, _words(r"rh|rf|humid\w*|\w*feuchte\w*")),
    "mass_flow": (Kind.MASS_FLOW, _words(r"mass ?flow|massenstrom")),
    "flow": (Kind.FLOW, _words(r"flow|volumenstrom")),
    "speed": (Kind.SPEED, _words(r"speed|rpm|drehzahl")),
    "voltage": (Kind.VOLTAGE, _words(r"volt\w*|[uv]rms|spannung")),
    "frequency": (Kind.FREQUENCY, _words(r"(supply|mains|line) freq\w*|netzfrequenz")),
}
_NAME_NEEDED = ("voltage", "frequency")  # or it is a transducer's signal, or the drive's output


def propose(
    channels: Sequence[Channel], remembered: Mapping[str, Meaning], *, metered: bool
) -> list[Meaning]:
    """What the stand remembers, else what the headings suggest. `metered`: it has a flow meter."""
    headings = [channel.heading for channel in channels]
    guesses = [
        "" if channel.heading in remembered else _guess(channel, metered=metered)
        for channel in channels
    ]
    _keep_one_of_each(
        guesses, channels, {remembered[h].quantity for h in headings if h in remembered}
    )
    return [
        # Two loggers of one kind have the same headings for different things.
        Meaning()
        if headings.count(channel.heading) > 1
        else remembered.get(channel.heading) or Meaning(guess, unit_for(channel, guess))
        for channel, guess in zip(channels, guesses, strict=True)
    ]


def _spaced(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", re.sub(r"([a-z])([A-Z])", r"\1 \2", name))).lower()


def _guess(channel: Channel, *, metered: bool) -> str:
    name = _spaced(channel.name)
    if _UNWANTED.search(name):
        return ""
    named = [measure for measure, (_, words) in _MEASURES.items() if words.search(name)]
    by_unit = [m for m, (kind, _) in _MEASURES.items() if kind and unit_as(channel.unit, kind)]
    if unit_as(channel.unit, Kind.PRESSURE):
        by_unit = ["pressure"]
    if by_unit == ["pressure"] and "differential" in named:
        by_unit = ["differential"]
    if channel.unit == "%":
        named = [measure for measure in named if measure == "relative_humidity"]
    measure = next(iter(by_unit or named), "")
    if measure in _NAME_NEEDED and measure not in named:
        return ""
    place = next((place for place, words in _PLACES.items() if words.search(name)), "")
    if measure == "differential" and not place:
        place = "meter"
    quantity = next((q for q in (f"{place}_{measure}", measure) if q in READING_QUANTITIES), "")
    return "" if quantity.startswith("meter") and not metered else quantity


def _keep_one_of_each(guesses: list[str], channels: Sequence[Channel], taken: set[str]) -> None:
    """The mean of three phases' power would be a third of the truth: take the total, or none."""
    for quantity in SINGLE:
        rivals = [i for i, guess in enumerate(guesses) if guess == quantity]
        totals = ([i for i in rivals if t.search(_spaced(channels[i].name))] for t in _TOTALS)
        best = next(filter(None, totals), rivals)
        outranked = {
            "mass_flow": {"meter_differential"},
            "flow": {"meter_differential", "mass_flow"},
        }
        unneeded = quantity in taken or outranked.get(quantity, set()) & {*guesses, *taken}
        for index in rivals:
            if unneeded or best != [index]:
                guesses[index] = ""


def unit_choices(channel: Channel, quantity: str) -> list[str]:
    """The quantity's units; for a pressure such as `bar`, only its gauge and its absolute form."""
    kind = READING_QUANTITIES[quantity].kind
    return gauge_or_absolute(channel, quantity) or units_for(kind)


def gauge_or_absolute(channel: Channel, quantity: str) -> list[str]:
    """Both readings of a pressure's unit that says neither, or nothing if there is no doubt."""
    if READING_QUANTITIES[quantity].kind is not Kind.PRESSURE or not channel.unit:
        return []
    return list(filter(None, (unit_as(channel.unit + mark, Kind.PRESSURE) for mark in "ga")))


def unit_for(channel: Channel, quantity: str) -> str:
    """The file's unit. If it states none, the only one in which the values could be true."""
    if not quantity:
        return ""
    measurand = READING_QUANTITIES[quantity]
    if channel.unit or measurand.kind is Kind.PRESSURE:
        return unit_as(channel.unit, measurand.kind) or ""
    possible = [
        unit
        for unit in units_for(measurand.kind)
        if measurand.low <= to_si(channel.typical, unit, measurand.kind) <= measurand.high
    ]
    return possible[0] if len(possible) == 1 else ""
