"""Moved to `blowerlab.integration.document`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.document": "openapi complete"})
