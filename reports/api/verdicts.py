"""How the OpenAPI document describes a report's verdict in words."""

from typing import get_args

from blowerlab.api.openapi.parts import TEXT, choice, list_of, noted, record
from calculations.bl300.headline import Tone
from calculations.bl300.shapes import Verdict
from calculations.further import Outcome

CAVEAT = record(
    "A qualification or an agreed deviation.",
    **dict.fromkeys(("id", "label", "clause", "message"), TEXT),
    points=noted(list_of(TEXT), "Their names; empty if it holds for the whole test."),
)
HEADLINE = record(
    verdict=choice(get_args(Verdict)),
    title=TEXT,
    tone=noted(choice(get_args(Tone)), "`good` is a pass with nothing to add."),
    cause=noted(TEXT, "Empty for a pass."),
    caveats=list_of(CAVEAT),
)
FURTHER_OUTCOMES = list_of(
    record(
        name=TEXT,
        outcome=choice(get_args(Outcome)),
        label=noted(TEXT, "The outcome in words."),
        message=noted(TEXT, "Which values are outside their limits or missing."),
    )
)
