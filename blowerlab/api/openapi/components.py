"""Moved to `blowerlab.integration.components`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.components": "test_file_schemas"})
