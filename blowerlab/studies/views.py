"""The list of studies, and the one page that serves every method, new or saved."""

from collections.abc import Mapping
from contextlib import suppress
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import urlencode

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.accounts.models import Customer
from blowerlab.bench.models import Test
from blowerlab.bench.results import document_of, result_of
from blowerlab.bench.search import matching
from blowerlab.core import history, preferences
from blowerlab.core.paging import page_of, search_term
from blowerlab.equipment.models import Package
from blowerlab.studies.display.entered import entered_in
from blowerlab.studies.editor import HANDED_OVER, Editor, act, hand_over
from blowerlab.studies.examples import TITLES, example_inputs
from blowerlab.studies.forms.details import DetailsForm
from blowerlab.studies.forms.inputs import InputForm
from blowerlab.studies.inputs import Inputs, as_test_file, as_text
from blowerlab.studies.methods import FAN_CONVERSION, METHODS, StudyMethod
from calculations.editions import edition_of
from calculations.errors import InputError
from calculations.methods import names_of
from calculations.results import Result
from calculations.testfile import Evaluation, evaluate
from calculations.working import WorkedStep

DETAILS = ("title", "tested_on", "place", "witness", "notes", "version")


@staff_only
def index(request: LabRequest) -> HttpResponse:
    studies = Test.objects.filter(method__in=names_of("study")).select_related(
        "customer", "package"
    )
    studies = matching(studies, search_term(request))
    owner = _owner(request)
    context = {
        "page": page_of(request, studies.filter(**owner).defer("inputs", "package__checklist")),
        "methods": METHODS.values(),
        "owner": owner,
        "owner_query": _query(owner),
    }
    return render(request, "studies/list.html", context)


@staff_only
def new(request: LabRequest, method: StudyMethod) -> HttpResponse:
    owner = _owner(request)
    context: dict[str, object] = {"method": method, "owner_query": _query(owner)}
    if request.method == "POST":
        return _posted(request, method, None, context)
    details: dict[str, object] = {name: record.pk for name, record in owner.items()}
    if isinstance(package := owner.get("package"), Package):
        details["customer"] = package.customer_id
    handed = request.session.get(HANDED_OVER) if "measured" in request.GET else None
    if handed and method is FAN_CONVERSION:
        inputs, details = handed["inputs"], handed["details"]
        context["measured_at"] = handed["speed"]
    elif "empty" in request.GET:
        inputs = {}
    else:
        inputs = example_inputs(method.id, preferences.current().units)
    return _page(request, _opened(method, inputs, details), context)


@staff_only
def study(request: LabRequest, test_id: UUID) -> HttpResponse:
    test = get_object_or_404(Test, pk=test_id, method__in=names_of("study"))
    method = METHODS[test.method]
    context = {"method": method, "test": test, "events": history.events_of(test)}
    if "version" in request.POST:  # the form, which a locked study's page does not have
        return _posted(request, method, test, context)
    details = {name: getattr(test, name) for name in DETAILS}
    details |= {"customer": test.customer_id, "package": test.package_id}
    if test.is_editable:
        return _page(request, _opened(method, as_text(method, test.inputs), details), context)

    test_file = document_of(test)
    result, steps = _approved(test) if test.is_frozen else _outcome(_evaluated(test_file))
    context |= {"result": result, "steps": steps, "entered": entered_in(method, test_file)}
    handed = hand_over(request, result, details, test.inputs)
    return handed or render(request, "studies/study.html", context)


def _posted(
    request: LabRequest, method: StudyMethod, test: Test | None, context: dict[str, object]
) -> HttpResponse:
    outcome = act(request, method, test)
    if isinstance(outcome, HttpResponse):
        return outcome
    return _page(request, outcome, {**context, "unsaved": True})


def _page(request: LabRequest, editor: Editor, context: dict[str, object]) -> HttpResponse:
    result, steps = _outcome(editor.evaluation)
    context = {**context, "result": result, "steps": steps, "editor": editor}
    context["example"] = TITLES[editor.form.method.id] if editor.is_example else ""
    return render(request, "studies/study.html", context)


def _opened(method: StudyMethod, inputs: Inputs, details: dict[str, object]) -> Editor:
    evaluation = _evaluated(as_test_file(method, inputs))
    return Editor(InputForm(method, inputs=inputs), DetailsForm(details), evaluation)


def _evaluated(test_file: Mapping[str, object], rules: int | None = None) -> Evaluation | None:
    try:
        return evaluate(test_file, rules)
    except InputError:
        return None


def _outcome(evaluation: Evaluation | None) -> tuple[Result | None, list[WorkedStep]]:
    if not evaluation:
        return None, []
    units = preferences.current().units
    return evaluation.result(units), evaluation.working(units)


def _approved(test: Test) -> tuple[Result, list[WorkedStep]]:
    """The frozen result, with the working only if that still leads to it."""
    approved = result_of(test, preferences.current().units)
    rules = edition_of(approved)
    again, steps = _outcome(_evaluated(document_of(test), rules))
    return approved, steps if again == {**approved, "rules": rules} else []


def _owner(request: LabRequest) -> dict[str, Package | Customer]:
    """The package or customer that the address names, if any."""
    for name, records in (("package", Package.objects), ("customer", Customer.objects)):
        with suppress(ValidationError):
            if name in request.GET and (found := records.filter(pk=request.GET[name]).first()):
                return {name: found}
    return {}


def _query(owner: dict[str, Package | Customer]) -> str:
    return urlencode({name: str(record.pk) for name, record in owner.items()})
