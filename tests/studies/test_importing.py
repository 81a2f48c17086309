from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from tests.studies.pages import form_of, press

SWEEP = (
    "Speed [rpm];Inlet pressure [bar];Orifice [kPa];Pressure rise [kPa];Power [W]\n"
    "2400;1,013;0;2,9;45\n"
    "2400;1,013;0,08;2,4;58\n"
)


@pytest.fixture
def upload(staff):
    def send(content, method="characteristic"):
        data = content.encode() if isinstance(content, str) else content
        page = staff.get(f"/studies/{method}/")
        return press(
            staff, page, "import", file=SimpleUploadedFile("sweep.csv", data), title="Mine"
        )

    return send


def confirm(staff, page, **choices):
    return press(staff, page, "import", **{f"import-{k}": v for k, v in choices.items()})


def test_a_sweep_fills_the_grid_once_nothing_is_in_doubt(staff, upload):
    page = confirm(staff, upload(SWEEP))
    assert "Choose bar(g) or bar(a)" in page.text
    assert "Choose a column, or give one value" in page.text
    assert len(form_of(page)["points_speed"]) == 12 + 1

    temperature = {"inlet_temperature_value": "24", "inlet_temperature_unit": "degC"}
    page = confirm(staff, page, inlet_pressure_unit="bar(a)", **temperature)
    typed = form_of(page)
    assert (typed["points_inlet_pressure"], typed["title"]) == (["1.013", "1.013", ""], ["Mine"])
    efficiency = page.context["result"]["points"][1]["overall_efficiency"]["value"]
    assert efficiency == pytest.approx(27.283, rel=1e-3)  # the rig is in rounded inches


def test_the_unit_that_the_file_states_cannot_be_overruled(staff, upload):
    assert "in W. Choose W." in confirm(staff, upload(SWEEP), power_unit="kW").text


def test_a_column_is_used_once(staff, upload):
    page = confirm(staff, upload(SWEEP), static_pressure_rise_column="3 Orifice")
    assert "already used" in page.text


def test_a_doubtful_decimal_mark_is_asked_about(staff, upload):
    table = "Flow [cfm]\tPt [inH2O]\tPv [inH2O]\tPower [hp]\n9,000\t21\t2\t38\n11,000\t17\t3\t41\n"
    page = upload(table, "fan-conversion")
    assert "a point or a comma?" in page.text
    page = confirm(staff, confirm(staff, page, decimal_mark="point"))
    assert form_of(page)["points_flow"] == ["9000", "11000", ""]


def test_a_workbook_is_read_and_its_gaps_are_named(staff, upload):
    book, file = Workbook(), BytesIO()
    book.active.append(["Flow (cfm)", "Pt (inH2O)", "Pv (inH2O)", "Power (hp)"])
    for row in ([0, 24, 0, 14], [9000, 21, 1.9, "NAN"], [13000, 12, 4, 43]):
        book.active.append(row)
    book.save(file)
    page = upload(file.getvalue(), "fan-conversion")
    assert "Left out: 1 cell of Power" in page.text
    assert 'id="points_power_2_error">Shaft power: This is required' in confirm(staff, page).text


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("Dear lab,\nplease test it.\n", "No table"),
        ("Speed [rpm],Power [W]\n" + "2400,45\n" * 201, "holds 200 points"),
        ("1,2\n" * 300_000, "larger than 1 MB"),
    ],
    ids=["empty", "prose", "long", "large"],
)
def test_an_unfit_file_is_refused_and_the_grid_stays(upload, content, words):
    page = upload(content)
    assert words in page.text
    assert len(form_of(page)["points_speed"]) == 12 + 1
