"""What a method puts into the frame that all reports share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.module_loading import import_string

from reports.pdf.content import Snapshot
from reports.pdf.listings import Listing

# Each is a function from a `Snapshot` to a `Body`.
BODIES = {
    "bl300": "reports.pdf.bl300.body",
    "characteristic": "reports.pdf.studies.body",
    "fan_conversion": "reports.pdf.studies.body",
    "impeller": "reports.pdf.studies.body",
}


@dataclass(frozen=True)
class Section:
    """The frame numbers it, heads it, and lists it in the contents and the bookmarks."""

    id: str
    title: str
    template: str
    new_page: bool = False


@dataclass(frozen=True)
class Body:
    """Its templates see `context`, beside the frame's `snapshot`, `identity` and `result`."""

    title: str  # "Test report"
    method: str  # stands under the title: "ANSI/CAGI BL 300"
    cover: str  # the template for the middle of page one
    sections: Sequence[Section]
    context: dict[str, Any] = field(default_factory=dict)
    listings: Sequence[Listing] = ()
    kind: str = ""  # the type of machine, for page one
    dates: str = ""  # when it was tested, if that says more than the test file's `tested_on`


def body_of(snapshot: Snapshot) -> Body:
    return import_string(BODIES[snapshot.method])(snapshot)
