"""The checks that each run has: steady state (7.9, Appendix C), supply (6.7.1) and meter (6.6)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from calculations.bl300.checks.conditions import degrees
from calculations.bl300.checks.meter import meter_check
from calculations.bl300.model import Setup
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.bl300.runs import LEAST_DURATION, LEAST_SETS, Run, Sample
from calculations.checks import Check, Rule
from calculations.units import Kind, System, default_unit

# Table 3. It limits the temperature rise as it does the temperatures.
FLUCTUATING = {
    name: quantity
    for name, quantity in READING_QUANTITIES.items()
    if quantity.fluctuation and name != "mass_flow"
} | {
    "temperature_rise": replace(READING_QUANTITIES["outlet_temperature"], label="Temperature rise")
}

_STEADY = Rule("steady_state", "Steady state", "App. C", LEAST_DURATION / 60, None, "min")
_VOLTAGE = Rule("voltage", "Supply voltage", "6.7.1", 95, 110)
_UNBALANCE = Rule("voltage_unbalance", "Voltage unbalance", "6.7.1", None, 3)


def run_checks(run: Run, setup: Setup, units: System, *, drive: bool) -> list[Check]:
    checks = [
        _steady_state(run),
        *(_fluctuation(run, name, rule, units) for name, rule in _table_3(units).items()),
        *_supply(run, setup.package.rated_voltage),
        meter_check(run, setup.meter, units),
    ]
    if drive:
        for check in checks:
            check["id"] = f"drive_{check['id']}"
            check["label"] = f"Drive run: {check['label'].lower()}"
    return checks


def _steady_state(run: Run) -> Check:
    sets = f"{len(run.samples)} set{'' if len(run.samples) == 1 else 's'}"
    wanted = f"Steady state is shown by {LEAST_SETS} sets or more over 10 minutes or more."
    if run.duration is None:
        return _STEADY.record("not_assessed", f"{sets}, with no time recorded. {wanted}")
    steady = len(run.samples) >= LEAST_SETS and run.duration >= LEAST_DURATION
    check = _STEADY.record("ok" if steady else "not_assessed", "", run.duration / 60)
    check["message"] = f"{sets} over {check['text']}." + ("" if steady else f" {wanted}")
    return check


@cache
def _table_3(units: System) -> dict[str, Rule]:
    rules = {}
    for name, quantity in FLUCTUATING.items():
        limit, unit = quantity.fluctuation or 0.0, "%"
        if quantity.kind is Kind.TEMPERATURE:
            limit, unit = degrees(limit, units), default_unit(Kind.TEMPERATURE_DIFFERENCE, units)
        label = f"Fluctuation of {quantity.label.lower()}"
        rules[name] = Rule(f"fluctuation_{name}", label, "Table 3", None, limit, unit)
    return rules


def _fluctuation(run: Run, name: str, rule: Rule, units: System) -> Check:
    if len(run.samples) < 2:
        return rule.record("not_applicable", "A single set has no fluctuation.")
    values = run.series.get(name, ())
    if len(values) < 2:
        return rule.record("not_assessed", "It was recorded in fewer than two sets.")
    spread = max(values) - min(values)
    value = spread * len(values) / sum(values) * 100 if rule.unit == "%" else degrees(spread, units)
    return rule.judge(value, "Let the package settle, take new sets and strike out the others.")


def _supply(run: Run, rated: float | None) -> list[Check]:
    if rated is None or "voltage" not in run.means:
        missing = "No supply voltage is recorded." if rated else "No rated voltage is stated."
        return [rule.record("not_assessed", missing) for rule in (_VOLTAGE, _UNBALANCE)]
    voltage = _VOLTAGE.judge(
        run.means["voltage"] / rated * 100, "Bring the supply to the motor's rated voltage."
    )
    departures = run.gather(_phase_departures)
    if not departures:
        return [voltage, _UNBALANCE.record("not_assessed", "No phase voltages are recorded.")]
    return [
        voltage,
        _UNBALANCE.judge(max(departures) / rated * 100, "Balance the supply's phases."),
    ]


def _phase_departures(samples: Sequence[Sample]) -> list[float]:
    return [abs(phase - one.values["voltage"]) for one in samples for phase in one.reading.phases]
