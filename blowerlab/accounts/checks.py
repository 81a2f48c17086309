"""What `blowerlab doctor` checks of signing in."""

from django.conf import settings

from blowerlab.accounts import provider
from blowerlab.core.errors import RefusedError
from blowerlab.operations.health import Finding


def single_sign_on() -> Finding:
    """Reads the provider's configuration and keys. Only a sign-in tries the client's secret."""
    if not settings.OIDC_ISSUER:
        return Finding("ok", "No provider is set, so staff sign in with a password.")
    try:
        provider.check()
    except RefusedError as error:
        return Finding("failed", f"{settings.OIDC_ISSUER} cannot be used: {error.__cause__}")
    return Finding("ok", f"{settings.OIDC_ISSUER} answers, and publishes its keys.")
