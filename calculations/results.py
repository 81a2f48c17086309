"""The result of a test file of any method. Its `method` says which, and narrows the type."""

from calculations.bl300.shapes import AcceptanceResult
from calculations.study_results import StudyResult

Result = AcceptanceResult | StudyResult
