"""The health checks for the signing key."""

from typing import Literal

from blowerlab.accounts.models import Lab
from reports.keyring import current_key, is_on_token, read_private_file, stored_key, token
from reports.signing.certificates import SigningError
from reports.signing.keys import check_kind

WARNING_DAYS = 30
UNTRUSTED = "PDF readers won't trust the signature until the lab installs its own key."


Finding = tuple[Literal["ok", "warning", "failed"], str]


def signing_key() -> Finding:
    """Anyone may ask for /health/, so this neither logs in to a token nor signs."""
    key = current_key()
    if key is None:
        return "warning", f"The first report will get a generated key. {UNTRUSTED}"
    try:
        read_private_file(key)
        if is_on_token(key):
            token().check(key.x509, log_in=False)
    except SigningError as error:
        return "failed", str(error)
    certificate = key.description
    end = certificate.expires.astimezone(Lab.objects.get().zone).date()
    if certificate.days_left < 0:
        return "failed", f"The signing certificate expired on {end}. No report can be issued."
    try:
        check_kind(key.x509)
    except SigningError as error:  # installed before new keys were tried
        return "warning", str(error)
    if certificate.days_left < WARNING_DAYS:
        return "warning", f"The signing certificate expires on {end}. Install the next one."
    if certificate.self_signed:
        return "warning", f"The signing key is self-signed and expires on {end}. {UNTRUSTED}"
    return "ok", f"The signing certificate is valid until {end}."


def trial_signature() -> Finding:
    """For `doctor`: the same, and the key must sign."""
    from reports.signing.sign import sign_blank_page  # pyHanko is slow to import

    status, detail = signing_key()
    if status == "failed" or not (key := current_key()):
        return status, detail
    try:
        sign_blank_page(stored_key(key))
    except SigningError as error:
        return "failed", str(error)
    return status, f"{detail} The {'token' if is_on_token(key) else 'key'} made a trial signature."
