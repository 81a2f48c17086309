"""The page on which a reviewer moves the count of reports on."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from blowerlab.accounts.access import LabRequest, reviewers_only
from blowerlab.accounts.models import Lab
from blowerlab.core.conflicts import held
from blowerlab.core.forms import errors_shown_on
from reports import numbering
from reports.forms import NumberingForm
from reports.models import Report


@reviewers_only
def report_numbers(request: LabRequest) -> HttpResponse:
    with held(request, Lab.objects.all()):
        sequence = numbering.next_sequence()
        data = request.POST if request.method == "POST" else None
        form = NumberingForm(data, initial={"sequence": sequence})
        if form.is_valid():
            with errors_shown_on(form):
                numbering.continue_from(request.user, chosen := form.cleaned_data["sequence"])
                number = numbering.spelled(request.lab, chosen)
                messages.success(request, f"The next report will be {number}.")
                return redirect("reports:numbering")
    context = {
        "form": form,
        "last": Report.objects.order_by("-sequence", "revision").first(),
        "next": numbering.spelled(request.lab, sequence),
        "restored": numbering.unconfirmed_restore(),
    }
    return render(request, "reports/numbering.html", context)
