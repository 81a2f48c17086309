"""Moved to `blowerlab.integration.urls`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.urls": "app_name urlpatterns"})
