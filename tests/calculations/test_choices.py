"""A choice in a test file forgives case and spaces."""

from calculations.testfile import evaluate
from calculations.testfile.methods import with_choices_spelled
from tests.calculations.documents import faults, full_test


def test_choices_are_read_as_people_write_them():
    proper, typed = full_test(), full_test()
    for document in (proper, typed):
        document["identity"]["place"] = "Inlet"
    typed |= {"method": "BL 300", "format": "Blowerlab/1"}
    typed["package"]["kind"] = " Dynamic "
    typed["meter"] |= {"type": "ORIFICE", "taps": "Flange"}
    typed["stand"]["inlet"]["pressure"] = "Static"
    typed["stand"]["valves"][0]["place"] = "After meter"
    typed["instruments"][0]["measures"] = ["Barometric pressure"]
    for entry in typed["checklist"]:
        entry |= {name: entry[name].replace("_", " ").title() for name in ("item", "status")}
    assert with_choices_spelled(typed) == proper
    assert evaluate(typed).result() == evaluate(proper).result()


def test_only_the_real_faults_remain():
    document = full_test()
    document["package"]["kind"] = "Dynamic"
    document["meter"]["taps"] = "Flanges"
    assert list(faults(document)) == ["meter.taps"]
