"""Recomputing a report's result from the test file that it carries."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reports.signing.attachments import RESULT, TEST_FILE, read_attachment

# Another processor or maths library rounds differently in the last few bits.
TOLERANCE = 1e-9
# Text for people, which a later version may word differently. Its numbers stand elsewhere too.
WORDING = frozenset(
    {"label", "section", "message", "advice", "remark", "text", "limits"}
    | {"checklist_working", "flow_conversion"}
)


@dataclass(frozen=True)
class Recomputation:
    result: dict[str, Any]
    differences: list[str]


def recompute(pdf: bytes) -> Recomputation:
    """Raises `ValueError` if an attachment is missing, or the test file is refused."""
    from calculations.testfile import evaluate  # slow to import, and `--help` does not need it

    evaluation = evaluate(json.loads(read_attachment(pdf, TEST_FILE)))
    attached = json.loads(read_attachment(pdf, RESULT))
    # The attached result is in the report's units, which only its quantities name.
    results = [json.loads(json.dumps(evaluation.result(units))) for units in ("si", "us")]
    candidates = [Recomputation(each, list(differences(attached, each))) for each in results]
    return min(candidates, key=lambda candidate: len(candidate.differences))


def differences(attached: Any, recomputed: Any, path: str = "result") -> Iterator[str]:
    """Each attached value that the recomputed result does not bear out. New keys are no fault."""
    if isinstance(attached, dict) and isinstance(recomputed, dict):
        for key, value in attached.items():
            if key not in WORDING:
                yield from differences(value, recomputed.get(key), f"{path}.{key}")
    elif isinstance(attached, list) and isinstance(recomputed, list):
        if len(attached) != len(recomputed):
            yield f"{path}: the report has {len(attached)} entries, recomputed {len(recomputed)}"
            return
        for index, (old, new) in enumerate(zip(attached, recomputed, strict=True)):
            yield from differences(old, new, f"{path}[{index}]")
    elif not _agree(attached, recomputed):
        yield f"{path}: the report has {attached!r}, recomputed {recomputed!r}"


def _agree(attached: Any, recomputed: Any) -> bool:
    if isinstance(attached, int | float) and isinstance(recomputed, int | float):
        return math.isclose(attached, recomputed, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return bool(attached == recomputed)
