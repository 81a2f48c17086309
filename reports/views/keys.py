from cryptography.x509 import Certificate
from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render

from blowerlab.accounts.access import LabRequest, administrators_only
from blowerlab.accounts.confirming import confirmable
from blowerlab.accounts.passwords import confirm_password
from blowerlab.core.forms import errors_shown_on
from reports import keyring
from reports.key_forms import KeyForm, TokenKeyForm
from reports.models import LabKey
from reports.signing.certificates import SigningError

TRIAL = "The new key first makes a trial signature. If that fails, nothing changes."
KEPT = "The present certificate is kept, so its reports still verify."


@administrators_only
def signing_key(request: LabRequest) -> HttpResponse:
    action = request.POST.get("action", "file") if request.method == "POST" else ""
    if action == "pin":
        return _try_pin_again(request)
    keys = list(LabKey.objects.annotate(signed=Count("reports")).order_by("-created_at"))
    key = next((key for key in keys if key.is_current), None)
    on_token = bool(key and keyring.is_on_token(key))
    has_token = on_token or bool(settings.SIGNING_TOKEN_MODULE)
    offered, token_fault = _on_token() if has_token else ([], "")
    form = KeyForm(request.POST, request.FILES) if action == "file" else KeyForm()
    form = confirmable(request, form)
    token_form = confirmable(request, TokenKeyForm(offered, request if action == "token" else None))
    if _installed(request, form) or _installed(request, token_form):
        return redirect("reports:signing-key")
    if pin_refused := has_token and keyring.pin_was_refused():
        token_fault = _on_token()[1]  # the trial may just have found that out
    destroyed = "" if on_token else "Otherwise the present private key is destroyed. "
    context = {
        "form": form,
        "token_form": token_form,
        "has_token": has_token,
        "token_fault": token_fault,
        "pin_refused": pin_refused,
        "key": key,
        "on_token": on_token,
        "consequence": f"{TRIAL} {destroyed}{KEPT}" if key else TRIAL,
        "former": [key for key in keys if not key.is_current],
    }
    return render(request, "reports/signing_key.html", context)


def _on_token() -> tuple[list[Certificate], str]:
    """The token's certificates, or why there are none."""
    try:
        found = keyring.token().certificates()
    except SigningError as error:
        return [], str(error)
    return found, "" if found else "The token holds no certificate. Store it there, with its key."


def _installed(request: LabRequest, form: KeyForm | TokenKeyForm) -> bool:
    if form.is_valid():
        with errors_shown_on(form):
            confirm_password(request, form.cleaned_data["password"])
            try:
                key = keyring.install_key(request.user, form.signing_key)
            except SigningError as error:
                form.add_error("key", f"The trial signature failed. {error}")
                return False
            messages.success(request, f"Reports are now signed as {key}.")
            return True
    return False


def _try_pin_again(request: LabRequest) -> HttpResponse:
    try:
        keyring.try_pin_again(request.user)
    except SigningError:
        messages.error(request, "The token still cannot be used.")
    else:
        messages.success(request, "The token accepts the PIN.")
    return redirect("reports:signing-key")
