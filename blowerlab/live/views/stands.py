"""A stand's token, and the meanings of its channels."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.equipment.models import Stand
from blowerlab.live import tokens


@staff_only
@require_POST
@never_cache
def token(request: LabRequest, stand_id: UUID) -> HttpResponse:
    stand = get_object_or_404(Stand, pk=stand_id)
    if "revoke" in request.POST:
        tokens.revoke_token(request.user, stand)
        messages.success(request, "The token is revoked. The collector keeps its samples on disk.")
        return redirect(stand)
    # No redirect: the secret would have to be stored to survive one.
    secret = tokens.make_token(request.user, stand)
    context = {"stand": stand, "secret": secret, "site": settings.SITE_URL}
    return render(request, "live/token.html", context)
