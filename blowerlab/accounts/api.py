"""Moved to `blowerlab.api.customers`."""

from calculations.moved import moved

_NAMES = "CustomerInputSerializer CustomerSerializer CustomerFilters Customers urlpatterns"
__getattr__ = moved(__name__, {"blowerlab.api.customers": _NAMES})
