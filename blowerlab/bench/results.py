"""A stored test's result: evaluated afresh while it is open, and frozen once it is approved."""

from dataclasses import dataclass, field

from blowerlab.bench.documents import RUN_FIELDS, Document, build_document
from blowerlab.bench.models import Test
from calculations.editions import edition_of
from calculations.errors import InputError, Problem
from calculations.results import Result
from calculations.testfile import Evaluation, evaluate
from calculations.units import System


@dataclass
class Assessment:
    """A test as it stands. Sets that are half typed are left out, so the rest can be judged.

    `unfinished` names those sets, which `document` marks as struck out. `problems` holds the
    faults that leave no evaluation at all.
    """

    document: Document
    evaluation: Evaluation | None = None
    unfinished: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def assess(test: Test) -> Assessment:
    assessment = Assessment(build_document(test))
    while not assessment.evaluation and not assessment.problems:
        try:
            assessment.evaluation = evaluate(assessment.document)
        except InputError as error:
            _set_aside(error.problems, assessment)
    return assessment


def _set_aside(problems: list[Problem], assessment: Assessment) -> None:
    for problem in problems:
        match problem.path:
            case ("points", int(point), str(run), int(index), *rest) if run in RUN_FIELDS.values():
                faulty_set = assessment.document["points"][point][run][index]
                reason = Problem(tuple(rest), problem.message)
                faulty_set.setdefault("struck_out", f"Not finished. {reason}")
                assessment.unfinished.append(problem)
            case _:
                assessment.problems.append(problem)


def document_of(test: Test) -> Document:
    """The test file to export, or to attach to the report. It always states its edition."""
    if not test.is_frozen:
        return assess(test).document
    return {**test.approved.test_file, "rules": edition_of(test.approved.test_file)}


def result_of(test: Test, units: System) -> Result:
    """The result to show. Raises `InputError` if the test cannot be evaluated as it stands."""
    if test.is_frozen:
        return test.approved.results[units] | {"rules": edition_of(test.approved.test_file)}
    assessment = assess(test)
    if assessment.evaluation is None:
        raise InputError(assessment.problems)
    return assessment.evaluation.result(units)
