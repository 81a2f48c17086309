"""Every test file in tests/cases gives the result stored beside it."""

import pytest

from calculations.testfile import evaluate
from tests.calculations.documents import CASES, by_id, case, faults

NAMES = sorted(
    path.relative_to(CASES).as_posix().removesuffix(".expected.json")
    for path in CASES.rglob("*.expected.json")
)


def look_up(result, path):
    for step in path.split("."):
        if isinstance(result, list):
            entries = dict(enumerate(result)) if step.isdigit() else by_id(result)
            result = entries.get(int(step) if step.isdigit() else step)
            if result is None:  # a case expects null of an entry that must not be there
                return None
        else:
            result = result[step]
    return result["value"] if isinstance(result, dict) else result


@pytest.mark.parametrize("name", NAMES)
def test_case(name):
    expected = case(f"{name}.expected")
    if "refused" in expected:
        reported = str(faults(case(name)))
        assert all(word in reported for word in expected["refused"])
        return
    result = evaluate(case(name)).result(expected["units"])
    for path, wanted in expected["expect"].items():
        if isinstance(wanted, list):
            wanted = pytest.approx(wanted[0], abs=wanted[1])
        assert look_up(result, path) == wanted, path
