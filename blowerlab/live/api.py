"""The one route that a stand's token opens."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.api.callers import bearer_secret
from blowerlab.api.limits import RateLimit
from blowerlab.api.openapi.parts import json_of, ref
from blowerlab.api.problems import ApiError
from blowerlab.api.views import Endpoint
from blowerlab.feed.wire import REQUESTS_PER_MINUTE
from blowerlab.live import tokens
from blowerlab.live.batches import SampleBatch, SampleReceipt
from blowerlab.live.models import Feed, Sample
from blowerlab.live.openapi import SamplesSchema
from blowerlab.live.recording import record_if_armed
from blowerlab.live.samples import store_samples
from calculations.testfile.fields import validate


class StandAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[AnonymousUser, Feed] | None:
        if (secret := bearer_secret(request)) is None:
            return None
        if not (feed := tokens.authenticate(secret)):
            message = "This is no stand's token, or it was replaced. Make one on the stand's page."
            raise exceptions.AuthenticationFailed(message)
        return AnonymousUser(), feed

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class IsStand(permissions.BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        return isinstance(request.auth, Feed)


class StandRateLimit(RateLimit):
    def get_rate(self) -> str:
        return f"{REQUESTS_PER_MINUTE}/min"

    def get_cache_key(self, request: Request, view: object) -> str:
        return f"stand-rate-{_feed_of(request).pk}"

    def throttle_failure(self) -> bool:
        error = ApiError("rate_limited", f"A stand may post {REQUESTS_PER_MINUTE} times a minute.")
        error.headers["Retry-After"] = str(int(self.history[-1] + 60 - self.now) + 1)
        raise error


def _feed_of(request: Any) -> Feed:
    """The framework keeps what authentication gave as `auth`."""
    return request.auth


class Samples(Endpoint[Sample]):
    authentication_classes = [StandAuthentication]
    permission_classes = [IsStand]
    throttle_classes = [StandRateLimit]
    schema = SamplesSchema()
    body_limit = 2**20
    writes = False  # no record that has a version

    @extend_schema(
        operation_id="samples",
        request=json_of(ref("SampleBatch")),
        responses={200: ref("SampleReceipt")},
    )
    def store(self, request: Request) -> Response:
        """Post a stand's samples

        Takes the stand's own token, and no other. The whole batch is stored, or none of it. A
        sample whose id the stand already has is not stored again, so it is safe to retry.
        """
        feed, now = _feed_of(request), timezone.now()
        batch = validate(SampleBatch, self.sent)
        stored = store_samples(feed, batch, now)
        record_if_armed(feed)
        repeated = len(batch.samples) - stored
        receipt = SampleReceipt(
            stand=feed.stand.name, stand_id=feed.pk, stored=stored, repeated=repeated, now=now
        )
        return Response(receipt.model_dump(mode="json"))


urlpatterns = [path("samples/", Samples.as_view({"post": "store"}), name="samples")]
