"""What a customer's page shows of packages, which `accounts` knows nothing of."""

from django import template

from blowerlab.accounts.models import Customer
from blowerlab.core.paging import Page, page_of
from blowerlab.equipment.models import Package

register = template.Library()


@register.simple_tag(takes_context=True)
def packages_of(context: template.RequestContext, customer: Customer) -> Page[Package]:
    return page_of(context.request, customer.packages.order_by("-created_at", "pk"))
