"""All current reports of an order as one ZIP."""

import re
import tempfile
import zipfile
from collections.abc import Sequence
from typing import IO

from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.utils import timezone

from blowerlab.accounts.models import User
from blowerlab.orders.models import Order
from reports.listing import visible_to
from reports.models import Report, State

CONTENTS = "Contents.txt"


def orders_of(user: User) -> QuerySet[Order]:
    orders = Order.objects.select_related("customer")
    return orders if user.works_at_lab else orders.filter(customer=user.customer_id)


def current_reports(user: User, order: Order) -> list[Report]:
    reports = visible_to(user).filter(state=State.CURRENT, test__package__unit__order=order)
    return list(reports.select_related("test").order_by("test__package__unit", "created_at"))


def bundle(order: Order, reports: Sequence[Report]) -> IO[bytes]:
    """The signed files, byte for byte. Raises `OSError` if one of them cannot be read."""
    file = tempfile.TemporaryFile()  # noqa: SIM115  the response closes it
    try:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr(CONTENTS, _contents(order, reports))
            for report in reports:
                with default_storage.open(report.pdf.name) as pdf:
                    archive.writestr(_entry(report), pdf.read())
    except OSError:
        file.close()
        raise
    file.seek(0)
    return file


def _entry(report: Report) -> zipfile.ZipInfo:
    issued = timezone.localtime(report.issued_at)
    return zipfile.ZipInfo(_file_name(report), issued.timetuple()[:6])


def _file_name(report: Report) -> str:
    return re.sub(r"[^\w .-]+", "_", f"{report.serial_number} {report.file_name}").lstrip(". ")


def _contents(order: Order, reports: Sequence[Report]) -> str:
    """It names the units that have no report too, so that a gap is not overlooked."""
    lines = [
        f"Order {order}: {order.maker} {order.model}, for {order.customer}",
        f"Current reports on {timezone.localdate()}. Only the PDFs are signed; this list is not.",
    ]
    for unit in order.units.select_related("package"):
        own = [report for report in reports if report.test.package_id == unit.package_id]
        lines += ["", str(unit) if own else f"{unit}: no current report"]
        for report in own:
            lines += [f"  {_file_name(report)}", *(f"    {line}" for line in _verdict(report))]
    return "\r\n".join([*lines, ""])


def _verdict(report: Report) -> list[str]:
    if not (headline := report.headline):
        return [report.verdict.capitalize() or report.get_method_display()]
    caveats = dict.fromkeys(caveat["label"] for caveat in headline["caveats"])
    further = (f"{one['name']}: {one['label']}" for one in report.further_tests)
    return list(filter(None, [headline["title"], headline["cause"], *caveats, *further]))
