"""The tests that the contract asks for beside BL 300."""

from collections.abc import Sequence

from calculations.further import OUTCOMES, FurtherResult
from calculations.testfile.further import FurtherTest

TONES = {"not_met": "bad", "incomplete": "warn", "met": "good", "recorded": "plain"}


def context(tests: Sequence[FurtherTest], results: Sequence[FurtherResult]) -> dict[str, object]:
    return {"further_tests": [_test(*pair) for pair in zip(tests, results, strict=True)]}


def _test(test: FurtherTest, result: FurtherResult) -> dict[str, object]:
    values = [
        {**value, "label": OUTCOMES[value["outcome"]], "tone": TONES[value["outcome"]]}
        for value in result["values"]
    ]
    return {**dict(test), **result, "values": values, "tone": TONES[result["outcome"]]}
