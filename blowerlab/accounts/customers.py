"""The lab's customers."""

from django.db import IntegrityError, transaction

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import Customer, User
from blowerlab.core import history
from blowerlab.core.errors import validate


def save_customer(user: User, customer: Customer) -> Customer:
    require_staff(user)
    validate(customer)
    action = "Added the customer" if customer._state.adding else "Changed the customer"
    try:
        with transaction.atomic():
            stored = Customer.objects.select_for_update(no_key=True).filter(pk=customer.pk).first()
            if changes := history.unsaved_changes(customer):
                customer.version = stored.version + 1 if stored else 1
                customer.save()
                history.record(user, customer, action, changes)
    except IntegrityError:
        validate(customer)  # someone took the external id meanwhile: this names the field
        raise
    return customer
