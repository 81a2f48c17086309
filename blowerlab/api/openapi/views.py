"""Moved to `blowerlab.integration.views`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.views": "Document reference"})
