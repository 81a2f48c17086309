from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from blowerlab.accounts.access import LabRequest, administrators_only
from blowerlab.accounts.passwords import confirm_password
from blowerlab.core.forms import errors_shown_on
from reports import keyring
from reports.forms import KeyForm
from reports.models import LabKey


@administrators_only
def signing_key(request: LabRequest) -> HttpResponse:
    form = KeyForm(request.POST, request.FILES) if request.method == "POST" else KeyForm()
    if form.is_valid():
        with errors_shown_on(form):
            confirm_password(request, form.cleaned_data["password"])
            key = keyring.install_key(request.user, form.signing_key)
            messages.success(request, f"Reports are now signed as {key}.")
            return redirect("reports:signing-key")
    keys = list(LabKey.objects.annotate(signed=Count("reports")).order_by("-created_at"))
    context = {
        "form": form,
        "key": next((key for key in keys if key.is_current), None),
        "former": [key for key in keys if not key.is_current],
    }
    return render(request, "reports/signing_key.html", context)
