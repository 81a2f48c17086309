"""What a flow meter itself adds to the uncertainty of its mass flow (ISO 5167-1:2003, 8.2)."""

from typing import NamedTuple

from calculations.meter_limits import coefficient_uncertainty
from calculations.meters import Meter, MeterFlow


class Term(NamedTuple):
    id: str
    label: str
    uncertainty: float | None  # expanded (k = 2), as a fraction of the input; None if unknown
    sensitivity: float = 1.0  # the flow's relative change over the input's


def meter_terms(flow: MeterFlow) -> list[Term]:
    """The discharge coefficient, the expansibility, and each diameter whose uncertainty is stated.

    The flow changes by 2/(1 − β⁴) times the bore's change, and 2·β⁴/(1 − β⁴) times the pipe's.
    """
    meter = flow.meter
    terms = [Term("discharge_coefficient", "Discharge coefficient", _coefficient(flow))]
    if not meter.critical:
        terms.append(Term("expansibility", "Expansibility", expansibility_uncertainty(flow)))
    fourth = 0.0 if meter.critical else meter.beta**4
    if meter.bore_uncertainty:
        share = meter.bore_uncertainty / meter.bore
        terms.append(Term("bore", "Meter's bore", share, 2 / (1 - fourth)))
    if meter.pipe_uncertainty and meter.pipe_diameter and fourth:
        share = meter.pipe_uncertainty / meter.pipe_diameter
        terms.append(Term("pipe_diameter", "Meter's pipe", share, 2 * fourth / (1 - fourth)))
    return terms


def reading_sensitivities(meter: Meter) -> dict[str, float]:
    """The flow follows √(Δp·p/T), or p/√T through a critical nozzle."""
    if meter.critical:
        return {"meter_pressure": 1.0, "meter_temperature": 0.5}
    return {"meter_differential": 0.5, "meter_pressure": 0.5, "meter_temperature": 0.5}


def expansibility_uncertainty(flow: MeterFlow) -> float:
    """The expanded uncertainty of ε, as a fraction of it.

    orifice (ISO 5167-2:2003, 5.3.3.2):                  3.5·Δp/(κ·p) %
    ISA 1932 and long-radius nozzles (ISO 5167-3:2003):  2·Δp/p %
    Venturi nozzles and tubes (ISO 5167-3 and -4:2003):  (4 + 100·β⁸)·Δp/p %
    """
    meter, drop = flow.meter, (flow.differential or 0.0) / flow.air.pressure
    if meter.type == "orifice":
        factor = 3.5 / flow.air.kappa
    else:
        factor = 4 + 100 * meter.beta**8 if meter.type.startswith("venturi") else 2
    return factor * drop / 100


def _coefficient(flow: MeterFlow) -> float | None:
    """A wide orifice in slow flow is 0.5 % less certain (ISO 5167-2:2003, 5.3.3.1)."""
    meter = flow.meter
    uncertainty = coefficient_uncertainty(meter)
    if uncertainty is None or meter.coefficient_uncertainty:
        return uncertainty
    slow = meter.type == "orifice" and meter.beta > 0.5 and flow.reynolds < 10_000
    return uncertainty + 0.005 if slow else uncertainty
