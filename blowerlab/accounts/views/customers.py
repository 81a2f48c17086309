"""The list of customers, and each one's page."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.accounts.customers import (
    delete_customer,
    is_unused,
    save_customer,
)
from blowerlab.accounts.forms.people import CustomerForm
from blowerlab.accounts.models import Customer
from blowerlab.core import history
from blowerlab.core.conflicts import held
from blowerlab.core.errors import RefusedError
from blowerlab.core.forms import errors_shown_on
from blowerlab.core.paging import page_of, search_term
from blowerlab.core.search import containing


@staff_only
def index(request: LabRequest) -> HttpResponse:
    term = search_term(request)
    found = containing(
        Customer.objects.order_by("name", "pk"), term, "name", "address", "external_id"
    )
    context = {"page": page_of(request, found), "term": term}
    return render(request, "accounts/customers.html", context)


@staff_only
def details(request: LabRequest, pk: UUID) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    context = {
        "customer": customer,
        "unused": is_unused(customer),
        "people": customer.users.order_by("-is_active", "name"),
        "events": history.events_of(customer),
    }
    return render(request, "accounts/customer.html", context)


@staff_only
def edit(request: LabRequest, pk: UUID | None = None) -> HttpResponse:
    with held(request, Customer.objects.filter(pk=pk) if pk else Customer.objects.none()):
        customer = get_object_or_404(Customer, pk=pk) if pk else Customer()
        form = CustomerForm(request.POST or None, instance=customer)
        if form.is_valid():
            with errors_shown_on(form):
                return redirect(save_customer(request.user, customer))
    context = {
        "form": form,
        "title": "Edit the customer" if pk else "Add a customer",
        "back": customer.get_absolute_url() if pk else reverse("accounts:customers"),
    }
    return render(request, "core/form_page.html", context)


@staff_only
@require_POST
def delete(request: LabRequest, pk: UUID) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    try:
        delete_customer(request.user, customer)
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect(customer)
    messages.success(request, f"{customer} is deleted.")
    return redirect("accounts:customers")
