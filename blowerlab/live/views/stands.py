"""A stand's token, and the meanings of its channels."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.accounts.digests import digest
from blowerlab.core.conflicts import held
from blowerlab.equipment.channels import channels_of
from blowerlab.equipment.models import Stand
from blowerlab.live import tokens
from blowerlab.live.channels import LiveChannel, described, live_channels, map_channels
from blowerlab.live.forms import MappingGuard
from blowerlab.live.models import Feed
from blowerlab.logs.forms import ChannelRow
from blowerlab.logs.mapping import propose
from blowerlab.logs.plan import channel_faults, remembered_meanings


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


@staff_only
@require_http_methods(["GET", "POST"])
def channels(request: LabRequest, stand_id: UUID) -> HttpResponse:
    stand = get_object_or_404(Stand, pk=stand_id)
    back = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(back, None):
        back = stand.get_absolute_url()
    with held(request, Stand.objects.filter(pk=stand_id)):
        feed = Feed.objects.filter(stand=stand).first()
        live = live_channels(feed) if feed else []
        rows = _rows(stand, live, request.POST)
        guard = MappingGuard(rows, described(remembered_meanings(stand)), request.POST)
        settled = all(row.confirmed and not row.fault for row in rows)
        if guard.is_valid() and settled:
            map_channels(request.user, stand, [(row.channel, row.meaning) for row in rows])
            messages.success(request, f"The channels of {stand} are mapped.")
            return redirect(back)
    context = {"stand": stand, "rows": list(zip(rows, live, strict=True)), "form": guard}
    return render(request, "live/channels.html", {**context, "back": back, "settled": settled})


def _rows(stand: Stand, live: list[LiveChannel], posted: QueryDict) -> list[ChannelRow]:
    logged = [one.as_logged() for one in live]
    proposals = propose(
        logged, remembered_meanings(stand), metered=bool(stand.meter), assigned=channels_of(stand)
    )
    rows = [
        ChannelRow(channel, "c" + digest(channel.heading)[:12], proposal, posted)
        for channel, proposal in zip(logged, proposals, strict=True)
    ]
    for index, fault in channel_faults([(row.channel, row.meaning) for row in rows]).items():
        rows[index].fault = fault
    return rows
