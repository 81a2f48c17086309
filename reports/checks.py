"""The health check for the signing key."""

from typing import Literal

from blowerlab.accounts.models import Lab
from reports.keyring import current_key, read_private_file
from reports.signing.certificates import SigningError

WARNING_DAYS = 30
UNTRUSTED = "PDF readers won't trust the signature until the lab installs its own key."


def signing_key() -> tuple[Literal["ok", "warning", "failed"], str]:
    key = current_key()
    if key is None:
        return "warning", f"The first report will get a generated key. {UNTRUSTED}"
    try:
        read_private_file(key)
    except SigningError as error:
        return "failed", str(error)
    certificate = key.description
    end = certificate.expires.astimezone(Lab.objects.get().zone).date()
    if certificate.days_left < 0:
        return "failed", f"The signing certificate expired on {end}. No report can be issued."
    if certificate.days_left < WARNING_DAYS:
        return "warning", f"The signing certificate expires on {end}. Install the next one."
    if certificate.self_signed:
        return "warning", f"The signing key is self-signed and expires on {end}. {UNTRUSTED}"
    return "ok", f"The signing certificate is valid until {end}."
