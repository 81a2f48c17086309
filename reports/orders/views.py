import logging
from uuid import UUID

from django.contrib import messages
from django.http.response import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.core import preferences, uploads
from blowerlab.core.paging import page_of
from reports.listing import visible_to
from reports.models import State
from reports.orders import scatter
from reports.orders.bundle import bundle, current_reports, orders_of

logger = logging.getLogger(__name__)


def index(request: LabRequest) -> HttpResponse:
    """The customer's orders. Staff have a fuller list of their own."""
    page = page_of(request, orders_of(request.user).prefetch_related("units"))
    reports = visible_to(request.user).filter(
        state=State.CURRENT, method="bl300", test__package__unit__order__in=page.rows
    )
    reported = set(reports.values_list("test__package", flat=True))
    rows = [
        (order, sum(unit.package_id in reported for unit in order.units.all()))
        for order in page.rows
    ]
    return render(request, "orders/portal.html", {"page": page, "rows": rows})


def download(request: LabRequest, order_id: UUID) -> HttpResponseBase:
    order = get_object_or_404(orders_of(request.user), pk=order_id)
    try:
        if reports := current_reports(request.user, order):
            return uploads.download(bundle(order, reports), f"Order {order} reports.zip")
        messages.info(request, f"The order {order} has no current report.")
    except OSError as error:
        logger.error("A report of the order %s cannot be read: %s", order, error)
        messages.error(request, "One of the files cannot be read just now. Please tell the lab.")
    return redirect(order if request.user.works_at_lab else "reports:orders")


@staff_only
def model(request: LabRequest) -> HttpResponse:
    maker, name = (request.GET.get(key, "").replace("\0", "")[:200] for key in ("maker", "model"))
    reports = scatter.reports_of(maker, name)
    context = {
        "maker": maker,
        "model": name,
        "first_time": scatter.first_time(reports),
        "groups": scatter.like_points(reports, preferences.current().units),
        "most": scatter.MOST_SERIALS,
    }
    return render(request, "orders/model.html", context)
