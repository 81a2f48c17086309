"""What is shown of a result where there is no room for all of it: in lists, mail and exports."""

from collections.abc import Iterable
from typing import TypedDict

from calculations.bl300.headline import Caveat
from calculations.checks import listed
from calculations.further import Outcome
from calculations.results import Result


class FurtherOutcome(TypedDict):
    name: str
    outcome: Outcome
    label: str
    message: str


def further_outcomes(result: Result) -> list[FurtherOutcome]:
    return [
        FurtherOutcome(
            name=one["name"], outcome=one["outcome"], label=one["label"], message=one["message"]
        )
        for one in (result.get("further_tests", []) if result["method"] == "bl300" else [])
    ]


def further_in_words(outcomes: Iterable[FurtherOutcome]) -> list[str]:
    return [f"{one['name']}: {one['label'].lower()}. {one['message']}".strip() for one in outcomes]


def caveats_in_words(caveats: Iterable[Caveat]) -> list[str]:
    return [f"{one['label']} ({one['clause']}){_where(one)}: {one['message']}" for one in caveats]


def _where(caveat: Caveat) -> str:
    return f", at {listed(f'“{name}”' for name in caveat['points'])}" if caveat["points"] else ""
