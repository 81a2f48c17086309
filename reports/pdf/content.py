"""The frozen snapshot: all that a report shows, as it stood at approval.

Store `snapshot.model_dump(mode="json")` and read it back with `Snapshot.model_validate`.
A database may reorder the keys of an object, so nothing may rely on their order.
"""

import json
from collections.abc import Callable
from datetime import date
from typing import Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict

from calculations.units import System

Json = dict[str, Any]
ReadFile = Callable[[str], bytes]
"""From a file's name in the storage to its content."""

SYSTEMS: tuple[System, ...] = ("si", "us")


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class StoredFile(Frozen):
    """Rendering stops if the stored content no longer has this hash."""

    name: str  # in the storage
    sha256: str
    original_name: str = ""  # as it was uploaded


class Certificate(Frozen):
    """The certificate of the calibration that was in force on the day of the test."""

    instrument: str  # its `id` in the test file
    number: str = ""
    file: StoredFile


class Lab(Frozen):
    name: str
    address: str
    time_zone: str = "UTC"
    logo: StoredFile | None = None


class Replaced(Frozen):
    """The report that this one supersedes."""

    number: str
    revision: int
    issued_on: date
    changes: str


class StruckSet(Frozen):
    """A reading set that stays in the record, but is in no result and not in the test file."""

    point: str
    label: str  # "Set 3"
    time: AwareDatetime | None = None
    readings: Json = {}  # as a set of the test file has them
    reason: str
    struck_by: str
    struck_at: AwareDatetime


class Calculation(Frozen):
    """A test file and what was computed from it. `calculate` makes one."""

    test_file: Json
    results: dict[System, Json]
    working: dict[System, list[Json]] = {}
    uncertainty: dict[System, list[Json]] = {}


class Snapshot(Frozen):
    format: Literal["blowerlab-report/1"] = "blowerlab-report/1"
    software_version: str
    lab: Lab
    units: System
    paper: Literal["A4", "Letter"]
    calculation: Calculation
    technicians: tuple[str, ...] = ()
    struck_sets: tuple[StruckSet, ...] = ()
    drawing: StoredFile | None = None
    certificates: tuple[Certificate, ...] = ()
    logs: tuple[StoredFile, ...] = ()

    # A draft may lack all that follows.
    number: str = ""  # without the revision
    revision: int = 1  # the first issue is 1
    replaces: Replaced | None = None
    issued_on: date | None = None
    approver: str = ""
    acknowledged: tuple[str, ...] = ()  # ids of the checks accepted as not assessed
    verification_url: str = ""

    @property
    def test_file(self) -> Json:
        return self.calculation.test_file

    @property
    def method(self) -> str:
        return self.test_file["method"]

    @property
    def result(self) -> Json:
        """In the report's units."""
        return self.calculation.results[self.units]


def calculate(test_file: Json) -> Calculation:
    """Evaluate a test file of any method, keeping all that its report shows."""
    from calculations.testfile import evaluate

    evaluation = evaluate(test_file)
    results = {system: evaluation.result(system) for system in SYSTEMS}
    return Calculation(test_file=test_file, results=json.loads(json.dumps(results)))
