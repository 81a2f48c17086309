"""Validates one part of a BL 300 test file on its own, as a form needs to.

Each problem's path starts inside the part.
"""

from pydantic import RootModel

from calculations.bl300.checks.taps import stand_checks
from calculations.checks import Check
from calculations.errors import Problem
from calculations.testfile.fields import problems_in, validate
from calculations.testfile.instruments import Instrument
from calculations.testfile.package import ChecklistEntries, Package, StandardConditions, Tolerances
from calculations.testfile.stand import Meter, Stand


def check_package(package: object) -> list[Problem]:
    return problems_in(Package, package)


def check_checklist(entries: object) -> list[Problem]:
    return problems_in(RootModel[ChecklistEntries], entries)


def check_tolerances(tolerances: object) -> list[Problem]:
    return problems_in(Tolerances, tolerances)


def check_standard_conditions(conditions: object) -> list[Problem]:
    return problems_in(StandardConditions, conditions)


def check_stand(stand: object) -> list[Problem]:
    return problems_in(Stand, stand)


def check_meter(meter: object) -> list[Problem]:
    return problems_in(Meter, meter)


def check_instrument(instrument: object) -> list[Problem]:
    """Without `measures`, the accuracy and the range must suit some one quantity."""
    return problems_in(Instrument, instrument)


def tap_checks(stand: object) -> list[Check]:
    """The places of a valid stand's taps against clauses 6.2 and 6.3."""
    return stand_checks(validate(Stand, stand).build())
