"""The register of instruments, and their calibrations."""

from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.core.forms import errors_shown_on
from blowerlab.core.history import events_of
from blowerlab.core.paging import page_of, search_term
from blowerlab.core.search import containing
from blowerlab.equipment import files
from blowerlab.equipment.forms.instruments import CalibrationForm, InstrumentForm, RemovalForm
from blowerlab.equipment.instruments import (
    instruments_due,
    quantities_read_by,
    remove_calibration,
    save_calibration,
    save_instrument,
)
from blowerlab.equipment.models import Calibration, Instrument, Stand
from calculations.bl300.quantities import READING_QUANTITIES


@staff_only
def instruments(request: LabRequest) -> HttpResponse:
    term, shown, due = search_term(request), request.GET.get("show", ""), instruments_due()
    found = Instrument.objects.filter(retired=shown == "retired").prefetch_related("calibrations")
    if shown == "due":
        found = found.filter(pk__in=[one.pk for one in due])
    found = containing(found, term, "tag", "name", "serial_number")
    context = {"page": page_of(request, found), "term": term, "shown": shown, "due": len(due)}
    return render(request, "equipment/instruments.html", context)


@staff_only
def instrument(request: LabRequest, pk: UUID) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.prefetch_related("calibrations"), pk=pk)
    context = {
        "instrument": instrument,
        "calibrations": list(instrument.calibrations.all())[::-1],
        "reads": [READING_QUANTITIES[name].label for name in quantities_read_by(instrument)],
        "stands": Stand.objects.filter(pk__in=instrument.standchannel_set.values("stand")),
        "events": events_of(instrument),
    }
    return render(request, "equipment/instrument.html", context)


@staff_only
def edit_instrument(request: LabRequest, pk: UUID | None = None) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk) if pk else Instrument()
    form = InstrumentForm(instrument, request.POST or None)
    if form.is_valid():
        with form.saving() as version:
            save_instrument(request.user, form.instrument(), version=version)
            messages.success(request, f"{instrument.tag} is saved.")
            if form.is_new:
                return redirect("equipment:new-calibration", instrument.pk)
            return redirect(instrument)
    return render(request, "equipment/instrument_form.html", {"form": form})


@staff_only
def new_calibration(request: LabRequest, pk: UUID) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    last = instrument.calibrations.last()
    calibration = Calibration(instrument=instrument, laboratory=last.laboratory if last else "")
    return _calibration_page(request, calibration)


@staff_only
def edit_calibration(request: LabRequest, pk: UUID) -> HttpResponse:
    return _calibration_page(request, get_object_or_404(Calibration, pk=pk))


@staff_only
def calibration_removal(request: LabRequest, pk: UUID) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    instrument, form = calibration.instrument, RemovalForm(request.POST or None)
    if form.is_valid():
        with errors_shown_on(form):
            remove_calibration(request.user, calibration, form.cleaned_data["reason"])
            messages.success(request, "The calibration is removed.")
            return redirect(instrument)
    context = {
        "form": form,
        "title": f"Remove the calibration of {calibration.calibrated_on} from {instrument.tag}",
        "intro": "Open tests are checked without it from now on. The history keeps its values, "
        "and issued reports do not change.",
        "action": "Remove it",
        "back": instrument.get_absolute_url(),
    }
    return render(request, "core/form_page.html", context)


@staff_only
def certificate(request: LabRequest, pk: UUID) -> FileResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    name = f"{calibration.instrument.tag} certificate {calibration.calibrated_on}"
    return files.serve(calibration.certificate, name)


def _calibration_page(request: LabRequest, calibration: Calibration) -> HttpResponse:
    instrument = calibration.instrument
    form = CalibrationForm(calibration, request.POST or None, request.FILES or None)
    if form.is_valid():
        with form.saving(instrument) as version:
            save_calibration(request.user, form.calibration(), version=version)
            messages.success(request, "The calibration is saved.")
            return redirect(instrument)
    context = {"form": form, "instrument": instrument}
    return render(request, "equipment/calibration_form.html", context)
