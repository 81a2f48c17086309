"""How the serials of a model differ at like points, and how many passed first time."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from blowerlab.bench.models import Method, Verdict
from blowerlab.core.charts import Area, Chart, Series
from calculations.bl300.shapes import Corrected, PointResult
from calculations.units import Expressed, System
from reports.models import Report, ReportContent, State

MOST_SERIALS = 200  # the newest; each one's result is read for the page


class FirstTime(NamedTuple):
    serials: int
    passed: int
    qualified: int  # of those that passed
    others: list[Report]

    @property
    def percent(self) -> float:
        return 100 * self.passed / self.serials


class Spread(NamedTuple):
    label: str
    mean: Expressed
    least: Expressed
    greatest: Expressed
    deviation: float  # the sample's standard deviation, in % of the mean


class Serial(NamedTuple):
    report: Report
    point: PointResult
    corrected: Corrected


@dataclass
class LikePoints:
    """The valid points of all serials that share one guaranteed air, flow and outlet pressure."""

    first: PointResult
    serials: list[Serial] = field(default_factory=list)

    def spreads(self) -> list[Spread]:
        values = [serial.corrected for serial in self.serials]
        return [
            _spread("Inlet flow", [one["flow"] for one in values]),
            _spread("Power at the guaranteed flow", [v["power_at_guarantee_flow"] for v in values]),
            _spread("Specific energy", [one["specific_energy"] for one in values]),
        ]

    def chart(self) -> Chart:
        """Each serial against the mean of all."""
        values = [(s.corrected["flow"], s.corrected["specific_energy"]) for s in self.serials]
        flows, energies = (_from_mean(column) for column in zip(*values, strict=True))
        return Chart(
            f"The serials at {self.first['name']}",
            "Flow, % from the mean",
            "Specific energy, % from the mean",
            [Series("", list(zip(flows, energies, strict=True)), line=False)],
            [Area(-1, 1, -1, 1)],  # also keeps a scatter of next to nothing from filling the chart
            "Within 1 % of the mean",
            width=440,
            height=220,
        )


def reports_of(maker: str, model: str) -> list[Report]:
    """Its test reports that were issued and not withdrawn, the oldest first."""
    reports = Report.objects.filter(
        state__in=(State.CURRENT, State.SUPERSEDED), method=Method.BL300, model=model
    )
    return list(reports.filter(test__package__maker=maker).order_by("created_at"))


def first_time(reports: Iterable[Report]) -> FirstTime:
    """By each serial's first report. Neither a later test nor a revision improves the share."""
    firsts: dict[str, Report] = {}
    for report in reports:
        firsts.setdefault(report.serial_number, report)
    passed = [report for report in firsts.values() if report.verdict == Verdict.PASS]
    qualified = sum(bool(report.headline and report.headline["caveats"]) for report in passed)
    others = [report for report in firsts.values() if report.verdict != Verdict.PASS]
    return FirstTime(len(firsts), len(passed), qualified, others)


def like_points(reports: Iterable[Report], units: System) -> list[LikePoints]:
    """From each serial's newest current report. A point needs two serials to be compared."""
    newest = {one.serial_number: one for one in reports if one.state == State.CURRENT}
    chosen = sorted(newest.values(), key=lambda report: report.created_at)[-MOST_SERIALS:]
    results = dict(ReportContent.objects.filter(report__in=chosen).values_list("pk", "results"))
    groups: dict[tuple[str, ...], LikePoints] = {}
    for report in chosen:
        by_system = results[report.pk]
        for si, point in zip(by_system["si"]["points"], by_system[units]["points"], strict=True):
            if point["verdict"] in (Verdict.PASS, Verdict.FAIL):
                group = groups.setdefault(_duty(si), LikePoints(point))
                if all(serial.report != report for serial in group.serials):
                    group.serials.append(Serial(report, point, point["corrected"]))
    return [group for group in groups.values() if len(group.serials) > 1]


def _duty(point: PointResult) -> tuple[str, ...]:
    """To four digits, so that one guarantee is the same in any units."""
    duty = point["guarantee"]
    values = (duty["inlet_pressure"], duty["density"], duty["flow"], duty["outlet_pressure"])
    return tuple(f"{one['value']:.4g}" for one in values)


def _spread(label: str, values: Sequence[Expressed]) -> Spread:
    numbers, unit = [one["value"] for one in values], values[0]["unit"]
    mean = statistics.fmean(numbers)
    least, middle, greatest = (
        Expressed(value=number, unit=unit) for number in (min(numbers), mean, max(numbers))
    )
    return Spread(label, middle, least, greatest, 100 * statistics.stdev(numbers) / mean)


def _from_mean(values: Sequence[Expressed]) -> list[float]:
    mean = statistics.fmean(one["value"] for one in values)
    return [100 * (one["value"] / mean - 1) for one in values]
