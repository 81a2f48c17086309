"""How the pages of a test or a package lead to its order, without importing this app."""

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import urlencode

from blowerlab.bench.models import Test
from blowerlab.equipment.models import Package
from blowerlab.orders.models import Order

register = template.Library()


@register.simple_tag
def order_of(record: Test | Package) -> str:
    package = record.package_id if isinstance(record, Test) else record.pk
    if not package or not (order := Order.objects.filter(units__package=package).first()):
        return ""
    return format_html('<a href="{}">Order {}</a>', order.get_absolute_url(), order)


@register.simple_tag
def model_link(record: Package | Order) -> str:
    query = urlencode({"maker": record.maker, "model": record.model})
    address = f"{reverse('reports:model')}?{query}"
    return format_html('<a href="{}">How the serials of {} compare</a>', address, record.model)
