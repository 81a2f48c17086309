"""API tokens: making, revoking and recognising them."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from blowerlab.accounts.access import require_administrator
from blowerlab.accounts.digests import digest, new_secret
from blowerlab.accounts.models import ApiToken, Customer, Role, User
from blowerlab.core import history
from blowerlab.core.errors import validate
from calculations.errors import reject

PREFIX = "blt_"  # so that a secret scanner, or a person, can tell what the string is
LAST_USE_RESOLUTION = timedelta(minutes=1)


@transaction.atomic
def create_token(
    user: User,
    *,
    name: str,
    can_write: bool = False,
    customer: Customer | None = None,
    expires_on: date | None = None,
) -> tuple[ApiToken, str]:
    """A token that acts as `user`, and its secret, which cannot be had again."""
    require_administrator(user)
    secret = PREFIX + new_secret()
    token = ApiToken(
        name=name,
        owner=user,
        secret_hash=digest(secret),
        can_write=can_write,
        customer=customer,
        expires_on=expires_on,
    )
    validate(token)
    if token.has_expired:
        reject("expires_on", "This day has passed. Choose today or a later one.")
    changes = history.unsaved_changes(token)
    token.save()
    history.record(user, token, f"Made the token {name}", changes)
    return token, secret


@transaction.atomic
def revoke_token(user: User, token: ApiToken) -> None:
    require_administrator(user)
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        history.record(user, token, f"Revoked the token {token.name}")
    token.refresh_from_db()


def authenticate(secret: str) -> ApiToken | None:
    """The token with this secret, if it is in force. Its owner then carries its name."""
    usable = ApiToken.objects.filter(
        revoked_at=None, owner__is_active=True, owner__role=Role.ADMINISTRATOR
    )
    token = usable.select_related("owner", "customer").filter(secret_hash=digest(secret)).first()
    if token is None or token.has_expired:
        return None
    _note_use(token)
    token.owner.token_name = token.name
    return token


def _note_use(token: ApiToken) -> None:
    """Most requests write nothing, so that a busy reader does not queue for SQLite's lock."""
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at >= LAST_USE_RESOLUTION:
        token.last_used_at = now
        token.save(update_fields=["last_used_at"])
