"""The result of a test file of any method. Its `method` says which, and narrows the type."""

from calculations.bl300.headline import Headline, headline
from calculations.bl300.shapes import AcceptanceResult
from calculations.study_results import StudyResult

Result = AcceptanceResult | StudyResult


def headline_of(result: Result) -> Headline | None:
    """A study has no verdict, and so no headline."""
    return headline(result) if result["method"] == "bl300" else None
