"""Power, specific energy and efficiency against flow, each point in its tolerance box."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from blowerlab.core.charts import Area, Chart, Series
from calculations.bl300.shapes import PointResult
from calculations.units import unit_label

WIDTH, HEIGHT = 720, 234


@dataclass(frozen=True)
class _Plot:
    title: str
    guaranteed: Literal["power", "specific_energy", "isentropic_efficiency"]
    corrected: Literal["power_at_guarantee_flow", "specific_energy", "isentropic_efficiency"]
    caption: str
    at_guaranteed_flow: bool = False
    inverse: bool = False  # it falls as specific energy rises


_PLOTS = (
    _Plot(
        "Package input power",
        "power",
        "power_at_guarantee_flow",
        "Power at the guaranteed flow. It has no tolerance of its own: "
        "a box is as high as the tolerance on specific energy allows.",
        at_guaranteed_flow=True,
    ),
    _Plot(
        "Specific energy",
        "specific_energy",
        "specific_energy",
        "A box is as wide as the tolerance on flow, and as high as that on specific energy.",
    ),
    _Plot(
        "Package isentropic efficiency",
        "isentropic_efficiency",
        "isentropic_efficiency",
        "Efficiency has no tolerance of its own either: a box shows what that on specific energy "
        "amounts to.",
        inverse=True,
    ),
)


def figures(points: Sequence[PointResult]) -> dict[str, tuple[Chart, str]]:
    """Each chart with its caption."""
    by_flow = sorted(points, key=lambda point: point["guarantee"]["flow"]["value"])
    return {plot.guaranteed: (_chart(plot, by_flow), plot.caption) for plot in _PLOTS if points}


def _chart(plot: _Plot, points: Sequence[PointResult]) -> Chart:
    guaranteed, corrected = [], []
    for point in points:
        flow = point["guarantee"]["flow"]
        guaranteed.append((flow["value"], point["guarantee"][plot.guaranteed]["value"]))
        if values := point["corrected"]:
            flow = flow if plot.at_guaranteed_flow else values["flow"]
            corrected.append((flow["value"], values[plot.corrected]["value"]))
    # Points at different pressures lie on different curves, so no line joins them.
    one_curve = len({round(p["guarantee"]["outlet_pressure"]["value"], 6) for p in points}) == 1
    line, first = one_curve and len(points) > 1, points[0]["guarantee"]
    return Chart(
        title=plot.title,
        x_label=f"Inlet volume flow, {unit_label(first['flow']['unit'])}",
        y_label=f"{plot.title}, {unit_label(first[plot.guaranteed]['unit'])}",
        series=[
            Series("Corrected", corrected, line=line),
            Series("Guaranteed", guaranteed, line=line, dashed=True),
        ],
        areas=[_box(plot, point) for point in points],
        area_label="Tolerance",
        width=WIDTH,
        height=HEIGHT,
    )


def _box(plot: _Plot, point: PointResult) -> Area:
    bands = {row["id"]: (row["lower"], row["upper"]) for row in point["acceptance"]}
    left, right = _edges(point["guarantee"]["flow"]["value"], bands["flow"], 1)
    height = point["guarantee"][plot.guaranteed]["value"]
    if plot.inverse:
        top, bottom = _edges(height, bands["specific_energy"], -1)
    else:
        bottom, top = _edges(height, bands["specific_energy"], 1)
    return Area(left, right, bottom, top)


def _edges(value: float, band: tuple[float | None, ...], exponent: int) -> list[float | None]:
    return [None if limit is None else value * (1 + limit / 100) ** exponent for limit in band]
