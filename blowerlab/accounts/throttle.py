"""Limits on guessing.

django-axes counts failures at the sign-in form, by email and network address together. Guesses by
someone who has passed that form are counted here, by user alone, so a new address gains nothing.
"""

import ipaddress
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

from axes.utils import reset
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from blowerlab.accounts.models import Guesses, User
from blowerlab.core.errors import RefusedError

_WITH_PORT = re.compile(r"([\d.]+):\d+|\[(.+)\](?::\d+)?")


@contextmanager
def guessing(user: User, subject: Literal["password", "code"]) -> Iterator[None]:
    """Count a guess, and forget the count if the block raises nothing.

    The count comes first, so that simultaneous guesses cannot slip past the limit. Use this
    outside any transaction that the block's error would roll back.
    """
    with transaction.atomic():
        guesses, _ = Guesses.objects.select_for_update().get_or_create(user=user, subject=subject)
        wait = guesses.last_at + settings.AXES_COOLOFF_TIME - timezone.now()
        minutes = math.ceil(wait.total_seconds() / 60)
        if guesses.count >= settings.AXES_FAILURE_LIMIT and minutes > 0:
            raise RefusedError(f"Too many wrong {subject}s. Try again in {minutes} min.")
        guesses.count += 1
        guesses.last_at = timezone.now()
        guesses.save()
    yield
    Guesses.objects.filter(pk=guesses.pk).update(count=0)


def forget_wrong_passwords(user: User) -> None:
    reset(username=_folded(user.email))
    user.guesses.filter(subject="password").update(count=0)


def attempted_email(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    """The name that django-axes counts failures under: one for every spelling that signs in."""
    return _folded((credentials or {}).get("username") or "")


def client_address(request: HttpRequest) -> str | None:
    """The address that the outermost of the lab's own proxies saw. A client can forge the rest."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    hops = [*filter(None, map(str.strip, forwarded)), request.META.get("REMOTE_ADDR", "")]
    trusted = hops[-1 - settings.PROXY_COUNT :]
    return _network(trusted[0]) or _network(trusted[-1])


def _network(text: str) -> str | None:
    if with_port := _WITH_PORT.fullmatch(text):  # as IIS and some gateways write it
        text = with_port[1] or with_port[2]
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    if isinstance(address, ipaddress.IPv4Address):
        return str(address)
    # One IPv6 subscriber has a whole /64 to choose from.
    return str(address.ipv4_mapped or ipaddress.IPv6Address(int(address) >> 64 << 64))


def _folded(email: str) -> str:
    # PostgreSQL compares in upper case, where a dotless i is an I.
    return email.upper().lower()
