"""The report of a study: the same figures, charts and tables as on its page."""

from dataclasses import replace

from blowerlab.studies.display import display_of
from blowerlab.studies.display.entered import entered_in
from blowerlab.studies.methods import METHODS
from reports.pdf.body import Body, Section
from reports.pdf.content import Snapshot

NO_VERDICT = "It is not an acceptance test, and has no verdict."
SCOPES = {
    "characteristic": "This report gives the curves of a throttle sweep in dry air, with the flow "
    f"from an orifice at the inlet's density. {NO_VERDICT}",
    "fan_conversion": "The converted curve is calculated, not measured. It holds for a "
    f"geometrically similar fan, with no allowance for Reynolds number. {NO_VERDICT}",
    "impeller": "This is a one-dimensional design of the impeller alone, for a perfect gas with no "
    "inlet swirl. Nothing was measured: the efficiencies follow from the pressure ratio that was "
    "asked for.",
}


def body(snapshot: Snapshot) -> Body:
    method, display = METHODS[snapshot.method], display_of(snapshot.result, snapshot.test_file)
    half = (len(display.figures) + 1) // 2
    return Body(
        title="Study report",
        method=method.label,
        cover="pdf/studies/cover.html",
        sections=[
            Section("results", "Results", "pdf/studies/results.html"),
            Section(
                "figures", "Curves" if display.charts else "Drawings", "pdf/studies/figures.html"
            ),
            Section("input", "Input", "pdf/studies/entered.html"),
            Section("working", "The calculation, step by step", "pdf/studies/working.html"),
        ],
        context={
            "display": display,
            "halves": (display.figures[:half], display.figures[half:]),
            "charts": [replace(chart, width=720, height=250) for chart in display.charts],
            "entered": entered_in(method, snapshot.test_file),
            "scope": SCOPES[snapshot.method],
            "symbols": method.symbols,
        },
    )
