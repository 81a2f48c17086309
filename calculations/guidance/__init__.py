"""Live guidance at the stand, from reading sets that may be only partly typed."""

from calculations.guidance.advice import guide
from calculations.guidance.entries import check_guarantee, check_reading, missing_quantities
from calculations.guidance.shapes import Guidance

__all__ = ["Guidance", "check_guarantee", "check_reading", "guide", "missing_quantities"]
