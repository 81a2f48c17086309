"""Guaranteed and corrected values in the contract's own units, with the contract's own digits."""

from calculations.air import inlet_flow
from calculations.bl300.model import Guarantee
from calculations.bl300.point import Point
from calculations.bl300.shapes import AsStated, Compared, ComparedRow, Shown
from calculations.units import (
    Kind,
    System,
    default_unit,
    format_number,
    from_si,
    is_gauge,
    unit_label,
)

_DIGITS = 4  # a measured value is good to a few parts in a thousand
_ROWS: dict[Compared, tuple[str, Kind]] = {
    "flow": ("Flow", Kind.FLOW),
    "outlet_pressure": ("Outlet pressure", Kind.PRESSURE),
    "power": ("Package input power", Kind.POWER),
    "specific_energy": ("Specific energy", Kind.SPECIFIC_ENERGY),
}
_CONDITIONS = ("barometric_pressure", "inlet_pressure", "inlet_temperature", "relative_humidity")


def as_stated(point: Point) -> AsStated:
    """The power is that at the guaranteed flow, so it deviates as the specific energy does."""
    guarantee, correction = point.guarantee, point.correction
    rows = []
    for name in _ROWS:
        corrected = getattr(correction.corrected, name) if correction else None
        if correction and name == "power":
            corrected = correction.power_at_guarantee_flow
        rows.append(compared(guarantee, name, getattr(guarantee.duty, name), corrected))
    typed, air = guarantee.typed, guarantee.standard_air
    definition = f"{unit_label(typed['flow'].unit)} at {air.words}" if air else ""
    return {
        "conditions": ", ".join(typed[name].text for name in _CONDITIONS if name in typed),
        "flow_definition": definition,
        "rows": rows,
    }


def compared(
    guarantee: Guarantee, name: Compared, guaranteed: float, corrected: float | None
) -> ComparedRow:
    """Two SI values in the unit that the guarantee gives this quantity, or that suits its flow."""
    label, kind = _ROWS[name]
    typed = guarantee.typed.get(name)
    system: System = "us" if "cfm" in guarantee.typed["flow"].unit else "si"
    unit = typed.unit if typed else default_unit(kind, system)

    def shown(si: float) -> Shown:
        value = from_si(_on_its_scale(guarantee, name, si, unit), unit, kind)
        text = f"{format_number(value, _DIGITS)} {unit_label(unit)}"
        return {"value": value, "unit": unit, "text": text}

    stated = typed is not None and guaranteed == getattr(guarantee.duty, name)
    return {
        "id": name,
        "label": label,
        "stated": stated,
        "guaranteed": {"value": typed.value, "unit": unit, "text": typed.text}
        if typed and stated
        else shown(guaranteed),
        "corrected": None if corrected is None else shown(corrected),
        "deviation": None if corrected is None else (corrected / guaranteed - 1) * 100,
    }


def _on_its_scale(guarantee: Guarantee, name: Compared, si: float, unit: str) -> float:
    """An inlet flow as a standard one, and an absolute pressure as one above the site's."""
    if name == "flow" and guarantee.standard_air:
        inlet, standard = guarantee.duty.inlet, guarantee.standard_air.air
        return si / inlet_flow(1, guarantee.flow_reference, inlet, standard)
    if is_gauge(unit):
        return si - guarantee.stated.get("barometric_pressure", guarantee.stated["inlet_pressure"])
    return si
