"""The contract's terms for a whole test, checked and spelled as they are stored."""

from collections.abc import Mapping

from blowerlab.core.errors import problems_under
from blowerlab.core.quantities import Fragment, as_stored
from calculations.errors import InputError
from calculations.testfile.equipment import check_standard_conditions, check_tolerances
from calculations.units import Kind, parse_quantity

Tolerances = dict[str, dict[str, str | None]]  # by quantity, then by side

TERMS = ("basis", "tolerances", "standard_conditions")  # the fields of a test that hold them
BANDS = {
    "flow": "Flow",
    "specific_energy": "Specific energy",
    "outlet_pressure": "Outlet pressure",
    "weighted_power": "Weighted power",
}
STANDARD_KINDS = {
    "pressure": Kind.BAROMETRIC_PRESSURE,
    "temperature": Kind.TEMPERATURE,
    "relative_humidity": Kind.PERCENT,
}


def stored_tolerances(tolerances: Tolerances) -> Tolerances:
    if problems := check_tolerances(tolerances):
        raise InputError(problems_under(InputError(problems), "tolerances"))
    return {
        name: {
            side: None if limit is None else str(parse_quantity(limit, Kind.PERCENT))
            for side, limit in band.items()
        }
        for name, band in tolerances.items()
        if band
    }


def stored_standard_conditions(conditions: Mapping[str, object] | None) -> Fragment:
    """Empty where the usual definitions of scfm and Nm³/h hold."""
    if conditions is None or conditions == {}:
        return {}
    if problems := check_standard_conditions(conditions):
        raise InputError(problems_under(InputError(problems), "standard_conditions"))
    return as_stored(conditions, STANDARD_KINDS)
