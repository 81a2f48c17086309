"""What a method puts into the frame that all reports share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.module_loading import import_string

from calculations.methods import METHODS, Kind
from reports.pdf.content import Snapshot
from reports.pdf.listings import Listing

# Each is a function from a `Snapshot` to a `Body`.
BODY_OF_KIND: dict[Kind, str] = {
    "test": "reports.pdf.bl300.body",
    "study": "reports.pdf.studies.body",
}
BODIES = {name: BODY_OF_KIND[method.kind] for name, method in METHODS.items()}


@dataclass(frozen=True)
class Section:
    """One section of a report. The frame adds its number, heading, contents line and bookmark."""

    id: str
    title: str
    template: str
    new_page: bool = False


@dataclass(frozen=True)
class Body:
    """A method's part of a report.

    Its templates get `context`, and from the frame `snapshot`, `identity` and `result`.
    """

    title: str  # "Test report"
    method: str  # stands under the title: "ANSI/CAGI BL 300"
    cover: str  # the template for the middle of page one
    sections: Sequence[Section]
    context: dict[str, object] = field(default_factory=dict)
    listings: Sequence[Listing] = ()
    kind: str = ""  # the type of machine, for page one
    dates: str = ""  # when it was tested, if that says more than the test file's `tested_on`


def body_of(snapshot: Snapshot) -> Body:
    return import_string(BODIES[snapshot.method])(snapshot)
