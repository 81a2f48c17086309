"""The public health endpoints. They give statuses only; `blowerlab doctor` gives the causes."""

import threading
import time
from functools import lru_cache

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from blowerlab.operations import health

FRESH_FOR = 10  # seconds
_one_at_a_time = threading.Lock()


@lru_cache(maxsize=1)
def _findings(period: int) -> dict[str, health.Finding]:
    """However often strangers ask, the checks run once in a period."""
    return health.examine()


@login_not_required
@require_safe
@never_cache
def status(request: HttpRequest) -> JsonResponse:
    with _one_at_a_time:
        findings = _findings(int(time.monotonic() / FRESH_FOR))
    overall = health.overall(findings)
    return JsonResponse(
        {"status": overall, "checks": {name: found.status for name, found in findings.items()}},
        status=503 if overall == "failed" else 200,
    )


@login_not_required
@require_safe
@never_cache
def live(request: HttpRequest) -> JsonResponse:
    """Whether this process serves pages, whatever the state of the rest."""
    return JsonResponse({"status": "ok"})
