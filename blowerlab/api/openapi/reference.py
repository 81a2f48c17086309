"""Moved to `blowerlab.integration.reference`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.reference": "contents prose"})
