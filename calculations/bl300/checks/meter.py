"""Whether the flow meter worked within its own standard (6.6)."""

from collections.abc import Sequence
from dataclasses import replace

from calculations.bl300.runs import Run, Sample
from calculations.checks import Check, Rule, advised
from calculations.meter_limits import Limit, flow_limits, geometry_limits
from calculations.meters import Meter
from calculations.units import System, express

_RANGE = Rule("meter_range", "Flow meter range", "6.6", unit="")


def meter_check(run: Run, meter: Meter | None, units: System) -> Check:
    differentials = run.gather(_has_differential)
    if meter is None or not differentials:
        return _RANGE.record("not_applicable", "The flow was entered directly.")
    limits = geometry_limits(meter) + run.gather(_broken_by_flow)
    broken = {limit.name: limit for limit in limits if not limit.holds}
    if broken:
        checks = [_broken(limit, units) for limit in broken.values()]
        checks[0]["message"] = " ".join(check["message"] for check in checks)
        return advised(checks[0], "Use a meter that suits this flow.")
    if not all(differentials):
        missing = "No differential across the nozzle is recorded to show that it is choked."
        return _RANGE.record("not_assessed", missing)
    if meter.discharge_coefficient:
        return _RANGE.record("ok", "The pressure ratio is in range; the coefficient is calibrated.")
    return _RANGE.record("ok", "Sizes, Reynolds number and pressure ratio are in range.")


def _has_differential(samples: Sequence[Sample]) -> set[bool]:
    return {one.metered.differential is not None for one in samples if one.metered}


def _broken_by_flow(samples: Sequence[Sample]) -> list[Limit]:
    """The last breach of each limit."""
    limits = (limit for one in samples if one.metered for limit in flow_limits(one.metered))
    return list({limit.name: limit for limit in limits if not limit.holds}.values())


def _broken(limit: Limit, units: System) -> Check:
    shown = express(limit.value, limit.kind, units)
    lower, upper = (
        side and express(side, limit.kind, units)["value"] for side in (limit.lower, limit.upper)
    )
    rule = replace(_RANGE, lower=lower, upper=upper, unit=shown["unit"])
    value = round(shown["value"]) if shown["value"] > 2000 else shown["value"]
    check = rule.record("violated", "", value)
    check["message"] = f"The {limit.name} is {check['text']}; it must be {check['limits']}."
    return check
