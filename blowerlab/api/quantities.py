"""Stored quantities as `{value, unit}` in the system that was asked for."""

from calculations.units import Expressed, Kind, System, default_unit, from_si, parse_quantity

GAUGE_UNITS = {"si": "kPa(g)", "us": "psig"}


def expressed(stored: object, kind: Kind, system: System) -> Expressed | None:
    """Only the unit changes, never what is meant.

    A gauge pressure stays gauge. A flow in scfm or Nm³/h stays as it is, because the two count
    their volume at different states.
    """
    if stored in (None, ""):
        return None
    given = parse_quantity(stored, kind)
    if given.reference != "inlet":
        unit = given.unit
    else:
        unit = GAUGE_UNITS[system] if given.gauge else default_unit(kind, system)
    value = given.value if unit == given.unit else from_si(given.si, unit, kind)
    return {"value": value, "unit": unit}
