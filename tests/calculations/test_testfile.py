"""Reading a test file, and what it says about bad input."""

import json

import jsonschema
import pytest

from calculations.errors import InputError
from calculations.testfile import json_schema, load
from calculations.testfile.equipment import check_checklist, check_package, check_stand
from tests.calculations.documents import case, example, faults, full_test, with_sets

SET = "points.0.readings.0."


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("outlet_pressure", "7.5 psia", "write 7.5 psig"),
        ("outlet_pressure", "0 psig", "not above the inlet"),
        ("inlet_pressure", "0 mbar(a)", "write 0 mbar(g)"),
        ("barometric_pressure", "22 psig", "absolute"),
        ("barometric_pressure", "1013 kPa", "hPa or mbar"),
        ("inlet_temperature", "80 K", "°C or °F"),
        ("relative_humidity", "101 %", "the most is 100 %"),
        ("relative_humidity", 40, "unit is missing"),
        ("power", "97.7 W", "loss-free"),
        ("speed", "20.300 rpm", "write 20300"),
        ("mass_flow", "-3 lb/s", "too low"),
        ("flow", "3000 cfm", "one way only"),
        ("power", "97\x00 kW", "not a known unit"),
        ("voltage", ["460 V"] * 65, "at most 64"),
        ("time", "13.03.2026 10:00", "2026-03-13T10:00:00"),
        ("powr", "97 kW", "Did you mean power?"),
        ("speed", None, "required"),
        ("outlet_pressure", ["7.5 psig", "21.7 psia"], "mix gauge and absolute"),
    ],
)
def test_a_fault_is_named_at_its_field(name, value, cause):
    found = faults(example({name: value}))
    assert list(found) == [SET + name]
    assert cause in found[SET + name]


def test_air_cannot_be_mostly_vapour():
    found = faults(example({"inlet_temperature": "85 degC", "relative_humidity": "90 %"}))
    assert "vapour pressure" in found[SET + "inlet_temperature"]


def test_an_absolute_inlet_pressure_marked_gauge():
    found = faults(example({"barometric_pressure": "14.2 psia", "inlet_pressure": "14.2 psig"}))
    assert "write 14.2 psia" in found[SET + "inlet_pressure"]


def test_a_gauge_pressure_needs_a_barometer():
    assert list(faults(example({"inlet_pressure": "0 psig"}))) == [SET + "barometric_pressure"]
    piped = example({"outlet_pressure": "7.5 psig"}, stand={"inlet": {"diameter": "300 mm"}})
    assert list(faults(piped)) == [SET + "barometric_pressure"]


def test_all_faults_are_reported_together():
    document = example(
        {"relative_humidity": "140 %", "outlet_pressure": "7.5 psia", "speed": None},
        {"flow": "3000 kW"},
        basis="home",
        identity={"title": "a\x00b", "tested_on": "today"},
    )
    assert faults(document).keys() == {
        "basis",
        "identity.title",
        "identity.tested_on",
        "points.0.guarantee.flow",
        *(SET + name for name in ("relative_humidity", "outlet_pressure", "speed")),
    }


def test_huge_lists_are_refused_in_few_words():
    document = example()
    document["points"][0]["readings"] = [{}] * 10_001
    assert list(faults(document).values()) == ["This list has more than 10000 items."]
    document["points"][0]["readings"].pop()
    assert len(faults(document)) == 100


def test_times_with_and_without_a_zone_do_not_mix():
    document = with_sets(example(), {}, {"time": "2026-03-13T10:05:00"})
    assert list(faults(document)) == ["points.0.readings.1.time"]


def test_a_drive_run_needs_a_dynamic_machine_and_outlet_temperatures():
    document = case("bl300-example-3-two-speed")
    screw = document | {"package": {"kind": "positive_displacement", "volume_ratio": 1.3}}
    assert list(faults(screw)) == ["points.0.drive_readings"]
    del document["points"][0]["readings"][0]["outlet_temperature"]
    assert list(faults(document)) == [SET + "outlet_temperature"]


def test_a_pipe_too_narrow_for_the_flow():
    stand = {"outlet": {"diameter": "30 mm", "pressure": "static"}}
    found = faults(example({"outlet_temperature": "175 degF"}, stand=stand))
    assert "bore" in found[SET + "outlet_pressure"]


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        ({"item": "inlet_guide_vanes", "value": "1 kPa"}, "status"),
        ({"item": "check_valve"}, "value"),
        ({"item": "check_valve", "value": "1 kW"}, "value"),
        ({"item": "choke", "value": "0.97 %"}, "value"),
        ({"item": "choke", "value": "97 %", "reproduced": True}, "reproduced"),
        ({"item": "choke", "value": "97 %", "status": "included"}, "value"),
        ({"item": "additional_inlet_losses", "value": "1 kPa"}, "note"),
        ({"item": "starter", "value": "99 %"}, "item"),
    ],
)
def test_checklist_faults(entry, field):
    entries = [{"item": "starter", "status": "included"}, {"status": "accounted", **entry}]
    assert [problem.path for problem in check_checklist(entries)] == [(1, field)]


def test_package_and_stand_faults():
    assert [p.field for p in check_package({"kind": "positive_displacement"})] == ["volume_ratio"]
    pipe = {"pressure": "static", "length": "1 m", "pressure_tap": "2 m"}
    assert [p.field for p in check_stand({"outlet": pipe})] == [
        "outlet.diameter",
        "outlet.pressure_tap",
    ]


@pytest.mark.parametrize("document", [[], {}, {"method": ["bl300"]}, {"method": "guess"}])
def test_the_method_must_be_named(document):
    assert len(faults(document)) == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_loads(encoding):
    assert load('{"t": "20 °C"}'.encode(encoding)) == {"t": "20 °C"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"[1]", "one JSON object"),
        (b'{"a": 1,\n}', "line 2"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b'{"a": NaN}', "finite"),
        (b'{"a": 1e999}', "finite"),
        (b'{"a": ' + b"9" * 5000 + b"}", "too large"),
        (b'{"a": "20 \xb0C"}', "UTF-8"),
        (b'{"a":' * 20 + b"1" + b"}" * 20, "nested"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_loaded_says_why(data, cause):
    with pytest.raises(InputError, match=cause):
        load(data)


def test_the_json_schema_describes_real_files():
    validator = jsonschema.Draft202012Validator(json.loads(json.dumps(json_schema())))
    for document in (
        full_test(),
        case("bl300-example-3-two-speed"),
        case("bl300-lobe-metric-gauge"),
    ):
        validator.validate(document)
    assert not validator.is_valid(example({"powr": "97 kW"}))
