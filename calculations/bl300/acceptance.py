"""Corrected against guaranteed values (8.6, Table 4)."""

from calculations.bl300.model import Band
from calculations.bl300.point import Point
from calculations.bl300.shapes import Acceptance, Judged
from calculations.checks import band_text
from calculations.units import Kind, System, express, format_deviation, within

_CFM = 0.3048**3 / 60
# Up to this guaranteed flow: the tolerance on flow, and on specific energy.
_TABLE_4 = ((17.7 * _CFM, 7, 8), (52.9 * _CFM, 6, 7), (529.7 * _CFM, 5, 6), (float("inf"), 4, 5))

# Label, kind, and the sign of a deviation that favours the customer.
ACCEPTED: dict[Judged, tuple[str, Kind, int]] = {
    "flow": ("Inlet volume flow", Kind.FLOW, 1),
    "specific_energy": ("Specific energy", Kind.SPECIFIC_ENERGY, -1),
    "outlet_pressure": ("Outlet pressure", Kind.PRESSURE, 1),
}


def table_4(guaranteed_flow: float) -> dict[str, Band]:
    """The standard's tolerances, in %, for a guaranteed inlet flow in m³/s (8.6).

    >>> table_4(1.0)["specific_energy"]
    Band(lower=-5, upper=5)
    """
    _, flow, energy = next(row for row in _TABLE_4 if guaranteed_flow <= row[0] * (1 + 1e-9))
    return {
        "flow": Band(-flow, flow),
        "specific_energy": Band(-energy, energy),
        "outlet_pressure": Band(0, 1),
    }


def bands(point: Point) -> dict[str, Band]:
    """Table 4, with each side that the contract states put in its place."""
    found = table_4(point.guarantee.duty.flow)
    for name, standard in found.items():
        sides = point.setup.tolerances.get(name, {})
        found[name] = Band(sides.get("lower", standard.lower), sides.get("upper", standard.upper))
    return found


def acceptance(point: Point, units: System) -> list[Acceptance]:
    """One row per guaranteed quantity. Before there are readings it holds only the bands."""
    standard, applied = table_4(point.guarantee.duty.flow), bands(point)
    rows = []
    for name, (label, kind, good_side) in ACCEPTED.items():
        band, guaranteed = applied[name], getattr(point.guarantee.duty, name)
        row: Acceptance = {
            "id": name,
            "label": label,
            "guaranteed": express(guaranteed, kind, units),
            "lower": band.lower,
            "upper": band.upper,
            "limits": band_text(band.lower, band.upper, "%"),
            "contract": band != standard[name],
            "standard": {
                "lower": standard[name].lower,
                "upper": standard[name].upper,
                "limits": band_text(standard[name].lower, standard[name].upper, "%"),
            },
            "corrected": None,
            "deviation": None,
            "text": "",
            "passed": None,
            "remark": "",
        }
        if point.correction:
            corrected = getattr(point.correction.corrected, name)
            deviation = (corrected / guaranteed - 1) * 100
            passed = within(deviation, band.lower, band.upper)
            row["corrected"] = express(corrected, kind, units)
            row["deviation"], row["passed"] = deviation, passed
            row["text"] = f"{format_deviation(deviation, band.lower, band.upper)} %"
            if not passed and deviation * good_side > 0:
                row["remark"] = (
                    f"{label} is outside its band on the side that favours the customer."
                )
        rows.append(row)
    return rows
