"""The comparison page. All of its state is in its address, and `visible_to` guards it."""

from collections.abc import Sequence
from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render

from blowerlab.accounts.access import LabRequest
from blowerlab.accounts.models import User
from blowerlab.bench.models import Method
from reports.datasheets import comparison, search
from reports.datasheets.forms import DutyForm
from reports.datasheets.performance import performances, usable
from reports.listing import visible_to
from reports.models import ISSUED, Report, State

MOST_PACKAGES = 6
MOST_FOUND = 6


def compare(request: LabRequest) -> HttpResponse:
    """A post stores nothing. It redirects to an address that holds what was typed."""
    posted = request.method == "POST"
    state = request.POST if posted else request.GET
    removed = search.identifiers(state.getlist("remove"))
    asked = search.identifiers([*state.getlist("report"), *state.getlist("add")])
    asked = [each for each in asked if each not in removed]
    typed = search.typed_in(state)
    form = DutyForm(request.POST) if posted else DutyForm.from_query(request.GET)
    if form.is_valid() and posted:
        duty = form.as_query()
        query = urlencode({"report": asked, **duty, "q": [typed] if typed else []}, doseq=True)
        changed = any(request.GET.getlist(name) != values for name, values in duty.items())
        anchor = "#year" if changed or "calculate" in state else ""
        return redirect(f"{request.path}?{query}{anchor}")
    context = _compared(request.user, asked, form)
    others = search.found(visible_to(request.user), typed).exclude(pk__in=asked)
    found = list(others[: MOST_FOUND + 1])
    context |= {"form": form, "q": typed, "found": found[:MOST_FOUND], "more": found[MOST_FOUND:]}
    return render(request, "reports/datasheets/compare.html", context)


def _compared(user: User, asked: Sequence[UUID], form: DutyForm) -> dict[str, object]:
    visible = visible_to(user).filter(method=Method.BL300, state__in=ISSUED)
    wanted = asked[:MOST_PACKAGES]
    by_id = visible.in_bulk(wanted)
    reports = [by_id[each] for each in wanted if each in by_id]
    sources = performances([report for report in reports if report.state == State.CURRENT])
    empty = [source.report for source in sources if not source.points]
    sources = [source for source in sources if source.points]
    columns = comparison.columns_of(sources)
    context: dict[str, object] = {
        "chosen": [source.report for source in sources],
        "columns": columns,
        "most": MOST_PACKAGES,
        "too_many": len(asked) > MOST_PACKAGES,
        "unavailable": len(wanted) - len(reports),
        "without_results": empty,
        "lapsed": [
            (report, _successor(user, report, asked))
            for report in reports
            if report.state != State.CURRENT
        ],
    }
    if columns:
        context["table"] = comparison.side_by_side(sources, columns)
        if form.is_valid() and (profile := form.profile):
            price, surplus = form.cleaned_data["price"], form.cleaned_data["surplus"]
            context["year"] = comparison.yearly(columns, profile, price, surplus)
    return context


def _successor(user: User, report: Report, asked: Sequence[UUID]) -> Report | None:
    return usable(visible_to(user)).filter(test_id=report.test_id).exclude(pk__in=asked).first()
