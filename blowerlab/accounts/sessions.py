"""From a right password to a session, by way of the second factor."""

from django.contrib import auth
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from blowerlab.accounts.models import User

BACKEND = "django.contrib.auth.backends.ModelBackend"
SECONDS_FOR_CODE = 20 * 60  # longer than the wait after too many wrong codes
SECONDS_BETWEEN_RENEWALS = 3600


def start(request: HttpRequest, user: User) -> None:
    """Sign in a user who has given every proof that they need."""
    request.session.pop("awaiting_code", None)
    auth.login(request, user, BACKEND)
    request.session["renewed_at"] = _now()
    request.session.clear_expired()  # everyone's: Django leaves them in the database


def await_code(request: HttpRequest, user: User) -> None:
    """Remember that the password was right. The visitor stays signed out."""
    auth.logout(request)
    request.session["awaiting_code"] = [str(user.pk), user.get_session_auth_hash(), _now()]


def user_awaiting_code(request: HttpRequest) -> User | None:
    """Who gave their password here lately, unless their sessions have been ended since."""
    if "awaiting_code" not in request.session:
        return None
    pk, auth_hash, since = request.session["awaiting_code"]
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user is None or _now() - since > SECONDS_FOR_CODE:
        return None
    return user if constant_time_compare(auth_hash, user.get_session_auth_hash()) else None


def keep_alive(request: HttpRequest) -> None:
    """Push back the expiry of a session that is in use, without a write on every request."""
    now = _now()
    if now - request.session.get("renewed_at", now) > SECONDS_BETWEEN_RENEWALS:
        request.session["renewed_at"] = now


def _now() -> float:
    return timezone.now().timestamp()
