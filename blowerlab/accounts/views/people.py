"""The lab's staff, and each customer's portal users."""

from collections.abc import Callable
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from blowerlab.accounts import invitations, people, second_factor
from blowerlab.accounts.access import LabRequest, administrators_only, staff_only
from blowerlab.accounts.forms.people import PortalUserForm, StaffForm
from blowerlab.accounts.models import Customer, Role, User
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from blowerlab.core.forms import errors_shown_on


@administrators_only
def staff(request: LabRequest) -> HttpResponse:
    everyone = list(User.objects.filter(customer=None).order_by("-is_active", "name"))
    alone = sum(person.is_active for person in everyone) == 1
    return render(request, "accounts/people.html", {"people": everyone, "alone": alone})


@administrators_only
@never_cache
def invite_staff(request: LabRequest) -> HttpResponse:
    form = StaffForm(request.POST or None)
    if form.is_valid():
        with errors_shown_on(form):
            return _invited(request, invitations.invite(request.user, **form.cleaned_data))
    context = {
        "form": form,
        "title": "Invite a colleague",
        "intro": f"They can then sign in with {settings.OIDC_NAME}, under this email address."
        if settings.OIDC_ISSUER
        else "They get a link by which to choose their own password.",
        "action": "Invite",
        "back": reverse("accounts:people"),
    }
    return render(request, "core/form_page.html", context)


@staff_only
@never_cache
def invite_portal_user(request: LabRequest, pk: UUID) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    form = PortalUserForm(request.POST or None)
    if form.is_valid():
        with errors_shown_on(form):
            invitation = invitations.invite(
                request.user, role=Role.CUSTOMER, customer=customer, **form.cleaned_data
            )
            return _invited(request, invitation)
    context = {
        "form": form,
        "title": "Invite a portal user",
        "intro": f"They choose their own password, and see every report issued to {customer}.",
        "action": "Invite",
        "back": customer.get_absolute_url(),
    }
    return render(request, "core/form_page.html", context)


@staff_only
def details(request: LabRequest, pk: UUID) -> HttpResponse:
    person = _managed(request, pk)
    form_class = StaffForm if person.works_at_lab else PortalUserForm
    form = form_class(request.POST or None, person=person)
    if form.is_valid():
        values = {"email": person.email, "role": person.role, **form.cleaned_data}
        with errors_shown_on(form):
            revoked = people.change_person(request.user, person, **values)
            messages.success(request, f"{person} is saved.")
            if revoked:
                messages.warning(
                    request,
                    f"Their API tokens are revoked: {', '.join(revoked)}. A program that used one "
                    "needs a new token from an administrator.",
                )
            return redirect("accounts:profile" if person == request.user else person)
        person.refresh_from_db()
    context = {
        "person": person,
        "form": form,
        "link": person.password_links.order_by("expires_at").last(),
        "tokens": person.tokens.filter(revoked_at=None),
        "events": history.events_of(person),
    }
    return render(request, "accounts/person.html", context)


@staff_only
@require_POST
@never_cache
def invite_again(request: LabRequest, pk: UUID) -> HttpResponse:
    person = _managed(request, pk)
    try:
        return _invited(request, invitations.invite_again(request.user, person))
    except RefusedError as error:
        messages.error(request, str(error))
        return redirect(person)


@staff_only
@require_POST
def deactivate(request: LabRequest, pk: UUID) -> HttpResponse:
    return _act(request, pk, people.deactivate, "{} is deactivated.")


@staff_only
@require_POST
def reactivate(request: LabRequest, pk: UUID) -> HttpResponse:
    return _act(request, pk, people.reactivate, "{} is reactivated.")


@administrators_only
@require_POST
def reset_second_factor(request: LabRequest, pk: UUID) -> HttpResponse:
    return _act(request, pk, second_factor.reset, "{} no longer has a second factor.")


def _managed(request: LabRequest, pk: UUID) -> User:
    person = get_object_or_404(User.objects.select_related("customer"), pk=pk)
    try:
        people.require_authority_over(request.user, person)
    except RefusedError:
        raise PermissionDenied from None
    return person


def _act(
    request: LabRequest, pk: UUID, rule: Callable[[User, User], None], outcome: str
) -> HttpResponse:
    person = _managed(request, pk)
    try:
        rule(request.user, person)
    except RefusedError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, outcome.format(person))
    return redirect(person)


def _invited(request: LabRequest, invitation: invitations.Invitation) -> HttpResponse:
    person = invitation.person
    back = person.customer.get_absolute_url() if person.customer else reverse("accounts:people")
    if invitation.link_to_pass_on is None:
        messages.success(request, f"The invitation is on its way to {person.email}.")
        return redirect(back)
    context = {
        "person": person,
        "link": invitation.link_to_pass_on,
        "days": invitations.LIFE.days,
        "email_configured": settings.EMAIL_CONFIGURED,
        "provider": settings.OIDC_NAME if settings.OIDC_ISSUER and person.works_at_lab else "",
        "back": back,
    }
    return render(request, "accounts/pass_on_link.html", context)
