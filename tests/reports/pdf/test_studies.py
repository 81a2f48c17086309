import pytest

from reports.pdf.report import render_report
from tests.calculations.test_characteristic import sweep
from tests.factories import case
from tests.reports.pdf.reading import pages_of, words_beyond
from tests.reports.pdf.snapshots import read_file, snapshot

WIDEST = sweep(
    {"outlet_temperature": "345 K", "nominal_speed": "12000 rpm"},
    {"power": None, "torque": "35 N*m", "nominal_speed": "12000 rpm"},
)


@pytest.mark.parametrize(
    ("test_file", "units", "on_page_one", "later"),
    [
        (case("characteristic"), "si", ["2400 rpm, point 5", "2.3778"], ["0.596", "overlaid"]),
        (case("fan-conversion"), "us", ["72060 cfm", "409.8"], ["29.2 inHg", "1.0076"]),
        (case("impeller"), "si", ["648.4 mm", "8836 rpm"], ["Meridional section", "Wiesner"]),
        (WIDEST, "us", ["12000 rpm"], ["In the compressible form", "81.9"]),
    ],
    ids=["characteristic", "fan", "impeller", "every column"],
)
def test_a_report_gives_the_result_its_input_and_its_working(test_file, units, on_page_one, later):
    pdf = render_report(snapshot(test_file, units=units), read_file, draft=False)
    first, *rest = pages_of(pdf)
    assert all(text in first for text in [*on_page_one, "AUTHORISATION"]), first
    assert all(text in " ".join(rest) for text in [*later, "step by step"]), rest
    assert not words_beyond(pdf, 45)
