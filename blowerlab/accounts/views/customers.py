"""The list of customers, and each one's page."""

from uuid import UUID

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.accounts.customers import save_customer
from blowerlab.accounts.forms.people import CustomerForm
from blowerlab.accounts.models import Customer
from blowerlab.core import history
from blowerlab.core.forms import errors_shown_on
from blowerlab.core.paging import page_of, search_term


@staff_only
def index(request: LabRequest) -> HttpResponse:
    term = search_term(request)
    found = Customer.objects.order_by("name", "pk")
    for word in term.split():
        found = found.filter(
            Q(name__icontains=word) | Q(address__icontains=word) | Q(external_id__icontains=word)
        )
    context = {"page": page_of(request, found), "term": term}
    return render(request, "accounts/customers.html", context)


@staff_only
def details(request: LabRequest, pk: UUID) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    context = {
        "customer": customer,
        "people": customer.users.order_by("-is_active", "name"),
        "events": history.events_of(customer),
    }
    return render(request, "accounts/customer.html", context)


@staff_only
def edit(request: LabRequest, pk: UUID | None = None) -> HttpResponse:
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
