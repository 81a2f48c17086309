import pytest

from blowerlab.bench import workflow
from blowerlab.bench.importing import import_test_file
from blowerlab.bench.models import Test
from blowerlab.bench.results import document_of, result_of
from blowerlab.equipment.models import Package
from calculations.errors import InputError
from tests.factories import CASES, case, make_test

EVALUABLE = sorted(
    path.name.removesuffix(".expected.json")
    for pattern in ("bl300-*", "meter-*")
    for path in CASES.glob(f"{pattern}.expected.json")
    if "refused" not in path.name
)


@pytest.mark.parametrize("name", EVALUABLE)
def test_a_stored_case_gives_its_published_result(name, technician, customer):
    expected = case(f"{name}.expected")
    result = result_of(make_test(technician, customer, name), expected["units"])
    compared = 0
    for path, wanted in expected["expect"].items():
        match path.split("."):
            case ["points", "0", ("corrected" | "measured" | "deviations") as group, key]:
                found = result["points"][0][group][key]["value"]
                assert found == pytest.approx(wanted[0], abs=wanted[1]), path
            case [*_, "verdict"]:
                assert result["verdict"] == wanted
            case _:
                continue
        compared += 1
    assert compared


def test_an_export_imports_to_the_same_file(technician, customer):
    document = case("bl300-unsteady-power")
    document["tolerances"] = {"flow": {"lower": "-1 %", "upper": None}}
    point = document["points"][0]
    point["readings"].append({"power": "9,77 kW", "struck_out": "Typed wrongly"})
    point["readings"][1]["carried"] = ["relative_humidity"]
    point["agreed_deviations"] = [
        {
            "check": "fluctuation_power",
            "reason": "Weak supply",
            "agreed_by": "Demo Witness",
            "agreed_on": "2026-03-13",
        }
    ]
    exported = document_of(make_test(technician, customer, document))
    again = import_test_file(technician, exported, customer)
    assert document_of(again) == exported
    assert exported["points"][0]["readings"][3] == {
        "power": "9.77 kW",
        "struck_out": "Typed wrongly",
    }
    assert exported["points"][0]["readings"][1]["carried"] == ["relative_humidity"]
    assert again.verdict == "pass"
    assert workflow.obstacles(again) == []


def test_a_faulty_file_stores_nothing(technician, customer):
    with pytest.raises(InputError, match=r"points\.0\.readings\.0\.outlet_pressure"):
        import_test_file(technician, case("bl300-refused-outlet-below-inlet"), customer)
    assert not Test.objects.exists()
    assert not Package.objects.exists()


def test_a_displacement_machine_may_have_struck_out_drive_sets(technician, customer):
    document = case("bl300-example-2-displacement")
    struck = [{"power": "20 kW", "struck_out": "Entered under the wrong kind of machine"}]
    document["points"][0]["drive_readings"] = struck
    exported = document_of(make_test(technician, customer, document))
    assert exported["points"][0]["drive_readings"] == struck
