"""Moved to `blowerlab.integration.examples`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.examples": "REQUESTS responses"})
