"""The earlier home of `calculations.guidance.progress`."""

from calculations.moved import moved

__getattr__ = moved(__name__, {"calculations.guidance.progress": "Progress setup_of"})
