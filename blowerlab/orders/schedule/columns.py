"""The columns of a schedule, and the headings that customers give them."""

import re

from blowerlab.logs.reading.units import unit_as
from blowerlab.studies.forms.mapping import words_of
from blowerlab.studies.methods import Input
from calculations.bl300.quantities import GUARANTEE_QUANTITIES
from calculations.units import Kind


def _guaranteed(name: str, label: str = "", *, required: bool = False) -> Input:
    measurand = GUARANTEE_QUANTITIES[name]
    return Input(name, label or measurand.label, measurand.kind, required)


ID = Input("id", "Point", required=False, widget="hidden")
NAME = Input("name", "Name", required=False, widget="text")
WEIGHT = Input("weight", "Weight", Kind.PERCENT, required=False)
# What most contracts state comes first, so that a pasted block has no gaps.
COLUMNS = (
    NAME,
    _guaranteed("inlet_pressure"),
    _guaranteed("inlet_temperature", required=True),
    _guaranteed("relative_humidity", required=True),
    _guaranteed("flow", "Flow", required=True),
    _guaranteed("outlet_pressure", required=True),
    _guaranteed("power"),
    WEIGHT,
    _guaranteed("speed"),
    _guaranteed("specific_energy"),
    _guaranteed("barometric_pressure"),
    _guaranteed("voltage"),
    _guaranteed("frequency"),
    Input("geometry", "Vanes or valves", required=False, widget="text"),
    _guaranteed("coolant_temperature"),
    _guaranteed("coolant_flow"),
)

_COOLANT = r"cool\w*|water|kühl\w*"
# For each column: words that a heading must have, and words that rule it out.
_HEADINGS = {
    "name": (
        r"name|point|pt|case|condition|duty|description|parameter|item|no|punkt|betriebspunkt",
        r"dew|press\w*|temp\w*|flow|power|speed|weight\w*",
    ),
    "inlet_pressure": (
        r"p ?1|(inlet|intake|suction)( air)? press\w*|(ansaug|eintritts)druck",
        r"loss\w*|drop",
    ),
    "inlet_temperature": (
        r"t ?1|temp\w*|\w+temperatur",
        rf"outlet|discharge|delivery|rise|dew|wet|motor|oil|austritt\w*|{_COOLANT}",
    ),
    "relative_humidity": (r"rh|r h|hum\w*|\w*feuchte\w*|φ", r"absolute|specific|ratio"),
    "flow": (
        r"q|(air)?flow(rate)?|capacity|volum\w*|[sai]?cfm|fad",
        rf"mass|tolerance|{_COOLANT}",
    ),
    "outlet_pressure": (
        r"p ?2|(outlet|discharge|delivery)( air)? press\w*|(end|austritts)druck",
        r"loss\w*|drop|rise",
    ),
    # A shaft's or a motor's power is not the package's, and neither is power times weight.
    "power": (
        r"power|kw|\w*leistung\w*",
        r"shaft|brake|bhp|motor|specific|factor\w*|weighted|supply|wellen\w*|kupplung\w*",
    ),
    "weight": (
        r"weight(ing|s)?|(evaluation|weighting|time) factor|(of|operating|run) time|gewicht\w*",
        r"power|kw",
    ),
    "speed": (r"speed|rpm|drehzahl", r"motor|tip|max\w*"),
    "specific_energy": (r"specific (energy|power)", ""),
    "barometric_pressure": (r"baro\w*|(ambient|atmospheric|site) press\w*|luftdruck", ""),
    "voltage": (r"volt\w*|spannung", ""),
    "frequency": (r"frequen\w*", r"vfd|drive|motor|output"),
    "geometry": (r"geometry|vanes?|igv|diffuser", ""),
    "coolant_temperature": (rf"({_COOLANT}) .*temp\w*", r"outlet"),
    "coolant_flow": (rf"({_COOLANT}) .*flow\w*", ""),
}


def is_heading_of(entry: Input, name: str, unit: str = "") -> bool:
    words = words_of(f"{name} {unit}" if entry.name == "power" and unit != "kW" else name)
    wanted, unwanted = _HEADINGS[entry.name]
    if unwanted and re.search(rf"\b({unwanted})\b", words):
        return False
    if entry.name == "power" and unit_as(unit, Kind.SPECIFIC_ENERGY):
        return False
    return bool(re.search(rf"\b({wanted})\b", words))


def is_heading(text: str) -> bool:
    """Whether a cell names one of a schedule's quantities."""
    return any(is_heading_of(entry, text) for entry in COLUMNS if entry is not NAME)
