"""Bringing the register in line with a spreadsheet's rows: all of them, or none."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db import transaction

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import User
from blowerlab.core import history
from blowerlab.equipment.instruments import save_calibration, save_instrument
from blowerlab.equipment.models import Calibration, Instrument
from blowerlab.register.entries import Entry, Value
from calculations.errors import InputError, Problem


@dataclass
class Outcome:
    """What one row does to the register."""

    entry: Entry
    instrument: Instrument | None = None
    calibration: Calibration | None = None
    is_new: bool = False
    changes: list[history.Change] = field(default_factory=list)  # to what was stored


@dataclass
class Import:
    outcomes: list[Outcome]
    is_stored: bool = False

    @property
    def faulty(self) -> list[Outcome]:
        return [one for one in self.outcomes if one.entry.faults]

    @property
    def new(self) -> set[Instrument | None]:
        return {one.instrument for one in self.outcomes if one.is_new}

    @property
    def updated(self) -> set[Instrument | None]:
        return {one.instrument for one in self.outcomes if one.changes} - self.new

    @property
    def digest(self) -> str:
        effects = [(one.entry, one.is_new, one.changes) for one in self.outcomes]
        return hashlib.sha256(repr(effects).encode()).hexdigest()


@transaction.atomic
def import_register(user: User, entries: Sequence[Entry], *, previewed: str = "") -> Import:
    """Try the rows by the rules that the forms use, and say what each does.

    Nothing is stored unless no row has a fault and `previewed` is the `digest` of an earlier try
    with the same effects. So a colleague's change since the preview is never undone unseen.
    """
    require_staff(user)
    stored = list(Instrument.objects.select_for_update(no_key=True).order_by("pk"))
    register = {one.tag.casefold(): one for one in stored} | {one.tag: one for one in stored}
    _mark_contradictions(entries)
    done = Import([_apply(user, entry, register) for entry in entries])
    done.is_stored = not done.faulty and done.digest == previewed
    transaction.set_rollback(not done.is_stored)
    return done


def _mark_contradictions(entries: Sequence[Entry]) -> None:
    """An instrument may have a row for each of its calibrations, but the rows must agree."""
    first: dict[tuple[str, Value | None, str], tuple[int, Value]] = {}
    for entry in (entry for entry in entries if entry.tag):
        day = entry.calibration.get("calibrated_on", "")
        for part, values in ((None, entry.instrument), (day, entry.calibration)):
            for name, value in values.items():
                line, said = first.setdefault(
                    (entry.tag.casefold(), part, name), (entry.line, value)
                )
                if said != value and name != "tag":
                    entry.add_fault(name, f"Row {line} says otherwise of {entry.tag}.")


def _apply(user: User, entry: Entry, register: dict[str, Instrument]) -> Outcome:
    outcome = Outcome(entry)
    if entry.faults:
        return outcome
    known = register.get(entry.tag) or register.get(entry.tag.casefold())
    instrument = Instrument.objects.get(pk=known.pk) if known else Instrument()
    values = entry.instrument | ({"tag": known.tag} if known else {})
    try:
        changes = _assign(instrument, values)
        if changes or not known:
            save_instrument(user, instrument)
        register.setdefault(instrument.tag.casefold(), instrument)
        outcome.instrument, outcome.is_new = instrument, known is None
        outcome.changes = changes if known else []
        if entry.calibration:
            _calibrate(user, instrument, outcome)
    except InputError as error:
        for problem in error.problems:
            entry.add_fault(problem.field, _worded(problem))
    return outcome


def _calibrate(user: User, instrument: Instrument, outcome: Outcome) -> None:
    """A calibration is known by its day."""
    values = outcome.entry.calibration
    day = values.get("calibrated_on")
    stored = instrument.calibrations.filter(calibrated_on=str(day)).first() if day else None
    calibration = outcome.calibration = stored or Calibration(instrument=instrument)
    changes = _assign(calibration, values)
    if changes or not stored:
        save_calibration(user, calibration)
    if not outcome.is_new:
        outcome.changes += changes if stored else [("new calibration", "", str(day))]


def _assign(record: Instrument | Calibration, values: Mapping[str, Value]) -> list[history.Change]:
    before = {name: getattr(record, name) for name in values}
    for name, value in values.items():
        setattr(record, name, value)
    return history.differences(before, values)


def _worded(problem: Problem) -> str:
    return (
        "Fill this in." if problem.message.startswith("This field cannot be") else problem.message
    )
