"""A stand's token. It acts for no user, and can only post that stand's samples."""

from django.db import transaction
from django.utils import timezone

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.digests import digest, new_secret
from blowerlab.accounts.models import User
from blowerlab.core import history
from blowerlab.equipment.models import Stand
from blowerlab.live.models import Feed

PREFIX = "bls_"


@transaction.atomic
def make_token(user: User, stand: Stand) -> str:
    """The new secret, which cannot be had again. Any earlier one stops working."""
    require_staff(user)
    secret = PREFIX + new_secret()
    token = {"secret_hash": digest(secret), "token_made_at": timezone.now()}
    Feed.objects.update_or_create(stand=stand, defaults=token)
    history.record(user, stand, "Made a new token for the collector")
    return secret


@transaction.atomic
def revoke_token(user: User, stand: Stand) -> None:
    require_staff(user)
    if Feed.objects.filter(stand=stand).exclude(secret_hash="").update(secret_hash=""):
        history.record(user, stand, "Revoked the collector's token")


def authenticate(secret: str) -> Feed | None:
    feeds = Feed.objects.select_related("stand").only("stand__name")
    return feeds.filter(secret_hash=digest(secret)).first()
