"""Moved to `blowerlab.integration.declared`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"blowerlab.integration.declared": "test_file_schemas"})
