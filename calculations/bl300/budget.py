"""A first-order (GUM) uncertainty budget, from the accuracies of the instruments.

Each accuracy bounds a rectangular distribution, and the quantities are taken as independent.
Where a place has several instruments the least accurate counts, with no credit for averaging.
Several on the power or on a directly read flow are in series, and their errors combine.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from calculations.bl300.acceptance import ACCEPTED
from calculations.bl300.checks.uncertainty import typical_flow
from calculations.bl300.point import Point, evaluate_point
from calculations.bl300.quantities import IN_SERIES, ONLY_CHECKED, READING_QUANTITIES
from calculations.bl300.runs import Run, Sample, resolve
from calculations.bl300.shapes import Budget, BudgetInput, BudgetOutput, Judged
from calculations.bl300.usage import Use, uses
from calculations.checks import listed
from calculations.meter_limits import coefficient_uncertainty
from calculations.meter_uncertainty import Term, meter_terms
from calculations.units import Kind, System, express

COVERAGE_FACTOR = 2
_STEP = 1e-6  # of the reading, for a numerical derivative
_MOST_SETS = 12  # the sets of a steady run all have the same sensitivities
_DIFFERENCES = {
    Kind.PRESSURE: Kind.PRESSURE_DIFFERENCE,
    Kind.BAROMETRIC_PRESSURE: Kind.PRESSURE_DIFFERENCE,
    Kind.TEMPERATURE: Kind.TEMPERATURE_DIFFERENCE,
}


@dataclass(frozen=True, slots=True)
class _Source:
    id: str
    label: str
    instrument: str
    kind: Kind
    uncertainty: float | None  # standard; None if it is not known
    step: float
    nudge: Callable[..., Sample]


def point_budget(point: Point, units: System) -> Budget:
    """Contributions are standard uncertainties, in percent of each corrected value."""
    assert point.correction is not None
    base = _outputs(point, lambda sample: sample)
    inputs: list[BudgetInput] = []
    missing = []
    for source in _sources(point):
        moved = _outputs(point, partial(source.nudge, step=source.step))
        changes = {name: abs(moved[name] / base[name] - 1) for name in base}
        if max(changes.values()) < 1e-14:
            continue
        if source.uncertainty is None:
            missing.append(source.label)
            continue
        steps = source.uncertainty / source.step
        shares = {name: change * steps * 100 for name, change in changes.items()}
        kind = _DIFFERENCES.get(source.kind, source.kind)
        inputs.append(
            {
                "id": source.id,
                "label": source.label,
                "instrument": source.instrument,
                "standard_uncertainty": express(source.uncertainty, kind, units),
                "contributions": shares,
            }
        )
    outputs: list[BudgetOutput] = []
    for name, (label, kind, _) in ACCEPTED.items() if inputs else ():
        combined = math.hypot(*(row["contributions"][name] for row in inputs))
        value = getattr(point.correction.corrected, name)
        expanded = abs(value) * combined / 100 * COVERAGE_FACTOR
        outputs.append(
            {
                "id": name,
                "label": label,
                "corrected": express(value, kind, units),
                "standard_percent": combined,
                "expanded_percent": combined * COVERAGE_FACTOR,
                "expanded": express(expanded, _DIFFERENCES.get(kind, kind), units),
            }
        )
    return {
        "name": point.name,
        "coverage_factor": COVERAGE_FACTOR,
        "inputs": inputs,
        "outputs": outputs,
        "missing": missing,
    }


def _outputs(point: Point, change: Callable[[Sample], Sample]) -> dict[Judged, float]:
    run, drive = (
        one and Run.of([change(s) for s in one.samples[:: len(one.samples) // _MOST_SETS + 1]])
        for one in (point.run, point.drive_run)
    )
    correction = evaluate_point("", point.setup, point.guarantee, (run, drive), {}).correction
    assert correction is not None
    return {name: getattr(correction.corrected, name) for name in ACCEPTED}


def _sources(point: Point) -> Iterator[_Source]:
    assert point.run is not None
    used = {use.name: use for run in reversed(point.runs) for use in uses(run, point.setup)}
    for name in READING_QUANTITIES:
        if name in used and name not in ONLY_CHECKED:
            yield _reading_source(point, used[name])
    for term in _meter_terms(point):
        standard = term.uncertainty and term.uncertainty / COVERAGE_FACTOR
        nudge = partial(_scale_metered_flow, sensitivity=term.sensitivity)
        yield _Source(term.id, term.label, "Flow meter", Kind.PERCENT, standard, _STEP, nudge)


def _meter_terms(point: Point) -> list[Term]:
    meter, flow = point.setup.meter, next(filter(None, map(typical_flow, point.runs)), None)
    if meter is None or flow is None:
        return []
    terms = meter_terms(flow)
    if point.setup.rules >= 2:
        return terms
    return [terms[0]._replace(uncertainty=coefficient_uncertainty(meter))]


def _reading_source(point: Point, use: Use) -> _Source:
    def nudge(sample: Sample, step: float) -> Sample:
        values = sample.reading.values
        if use.name not in values:
            return sample
        moved = {**values, use.name: values[use.name] + step}
        return resolve(replace(sample.reading, values=moved), point.setup)

    errors = [(use.error(channel), one.label) for one, channel in use.channels]
    error, instrument = max(errors, default=(None, ""))
    if point.setup.rules >= 2 and use.name in IN_SERIES and errors:
        error, instrument = math.hypot(*(one for one, _ in errors)), listed(n for _, n in errors)
    quantity = use.quantity
    uncertainty = error and error / math.sqrt(3)
    step = _STEP * (1 if quantity.kind is Kind.PERCENT else use.mean)
    return _Source(use.name, quantity.label, instrument, quantity.kind, uncertainty, step, nudge)


def _scale_metered_flow(sample: Sample, step: float, sensitivity: float) -> Sample:
    if sample.metered is None:
        return sample
    mass_flow = sample.values["mass_flow"] * (1 + step * sensitivity)
    return replace(sample, values={**sample.values, "mass_flow": mass_flow})
