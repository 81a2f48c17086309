"""Whom a sign-in at the provider lets in, and the visits that are under way."""

import time
from typing import NotRequired, TypedDict

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from blowerlab.accounts import provider
from blowerlab.accounts.models import Lab, User
from blowerlab.core import history
from blowerlab.core.errors import RefusedError

MOST_VISITS = 5  # one for each tab
SECONDS_FOR_VISIT = 30 * 60


class Errand(TypedDict):
    """Why a browser went to the provider."""

    page: str  # where it goes on to
    confirming: NotRequired[bool]
    fields: NotRequired[list[tuple[str, str]]]  # the form that waits to be sent to that page


def leave(request: HttpRequest, errand: Errand, *, afresh_as: str = "") -> str:
    """The address at the provider to which the browser must go."""
    visit = provider.begin(afresh_as=afresh_as)
    request.session["visits"] = [*request.session.get("visits", []), (visit, errand)][-MOST_VISITS:]
    return visit["url"]


def come_back(request: HttpRequest) -> tuple[provider.Visit, Errand] | None:
    """The visit that this browser began under the answer's state. Each comes back once."""
    visits = request.session.get("visits", [])
    # A provider may leave the state out of a refusal. With no code, that can let no one in.
    is_bare_refusal = "error" in request.GET and not {"state", "code"} & request.GET.keys()
    for visit, errand in reversed(visits):
        if is_bare_refusal or visit["state"] == request.GET.get("state"):
            request.session["visits"] = [one for one in visits if one[0] is not visit]
            return visit, errand
    return None


def identity_of(request: HttpRequest, visit: provider.Visit) -> provider.Identity:
    if time.time() - visit["began_at"] > SECONDS_FOR_VISIT:
        raise RefusedError(f"The sign-in at {settings.OIDC_NAME} took too long. Try again.")
    return provider.finish(visit, request.GET)


@transaction.atomic
def recognise(identity: provider.Identity) -> User:
    """The member of staff who has signed in. From now on the provider is their only way in."""
    Lab.objects.select_for_update().get()  # one change to people at a time
    staff = User.objects.select_for_update().filter(customer=None)
    linked = staff.filter(oidc_issuer=identity.issuer, oidc_subject=identity.subject).first()
    user = linked or staff.filter(email__iexact=identity.verified_email).first()
    if user and not user.is_active:
        raise RefusedError("Your account here is deactivated. Ask the lab's administrator.")
    user = linked or _link(user, identity)
    user.password_links.all().delete()
    if user.has_usable_password():
        user.set_unusable_password()
        user.save(update_fields=["password"])
        history.record(user, user, "Gave up the password for single sign-on")
    return user


def unlink(person: User) -> None:
    """Let the next sign-in link anew. Whoever can do this can take the account over."""
    if person.oidc_subject:
        changes = [("subject", person.oidc_subject, "")]
        person.oidc_issuer = person.oidc_subject = ""
        person.session_epoch += 1
        person.save(update_fields=["oidc_issuer", "oidc_subject", "session_epoch"])
        history.record(None, person, "Unlinked from single sign-on", changes)


def _link(user: User | None, identity: provider.Identity) -> User:
    email, name = identity.verified_email, settings.OIDC_NAME
    if not email:
        raise RefusedError(
            f"Your email address is not verified at {name}, so the lab cannot tell who you are."
        )
    # The database's own comparison takes a dotless i for an I.
    if user is None or user.email.lower() != email.lower():
        raise RefusedError(
            f"{email} is not among the lab's staff. Ask its administrator for an invitation."
        )
    if user.oidc_issuer == identity.issuer:
        raise RefusedError(
            f"{email} is linked to another account at {name}. Ask the lab's administrator."
        )
    if user.is_invited and not user.password_links.filter(expires_at__gt=timezone.now()).exists():
        raise RefusedError("Your invitation has ended. Ask the lab's administrator for a new one.")
    changes = history.differences(
        {"issuer": user.oidc_issuer, "subject": user.oidc_subject},
        {"issuer": identity.issuer, "subject": identity.subject},
    )
    user.oidc_issuer, user.oidc_subject = identity.issuer, identity.subject
    user.save(update_fields=["oidc_issuer", "oidc_subject"])
    history.record(user, user, "Linked to single sign-on", changes)
    return user
