"""The lab's details and its logo."""

from pathlib import PurePosixPath

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render

from blowerlab.accounts import labs
from blowerlab.accounts.access import LabRequest, administrators_only
from blowerlab.accounts.forms.lab import LabForm
from blowerlab.accounts.models import Lab
from blowerlab.core import history, uploads
from blowerlab.core.conflicts import held
from blowerlab.core.forms import errors_shown_on


@administrators_only
def details(request: LabRequest) -> HttpResponse:
    with held(request, Lab.objects.all()):
        lab = Lab.objects.get()  # the form alters it, and the page still needs request.lab
        form = LabForm(request.POST or None, request.FILES or None, instance=lab)
        if form.is_valid():
            if form.cleaned_data["remove_logo"]:
                lab.logo = ""
            with errors_shown_on(form):
                labs.save_lab(request.user, lab, logo=form.cleaned_data["logo"])
                messages.success(request, "The lab's details are saved.")
                return redirect("accounts:lab")
    context = {"form": form, "events": history.events_of(lab)}
    return render(request, "accounts/lab.html", context)


def logo(request: LabRequest) -> FileResponse:
    """For anyone who is signed in: customers see it on their reports too."""
    stored = request.lab.logo
    if not stored:
        raise Http404
    try:
        content = stored.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    return uploads.download(content, f"logo{PurePosixPath(str(stored)).suffix}", inline=True)
