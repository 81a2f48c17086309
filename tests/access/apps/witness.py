from blowerlab.witness.rules import invite
from tests import factories
from tests.access.entries import LAB, NOBODY, STAFF, WITNESS, WRITERS, api, page
from tests.access.world import record

TABLE = [
    *page(STAFF, "witness:invite", "witnessed"),
    *page(STAFF, "witness:end", "witnessed invitation"),
    *page(WITNESS, "witness:test live live-state", "witnessed"),
    *page(NOBODY, "witness:test live live-state", "draft"),
    *page(NOBODY, "witness:test", "issued"),
    # The invitation opens the witness's own pages, and none of the lab's.
    *page(STAFF, "bench:test history export details", "witnessed"),
    *page(STAFF, "reports:submit new-preview", "witnessed"),
    *page(STAFF, "further:new", "witnessed"),
    *api(LAB, WRITERS, "tests-detail tests-result tests-test-file points-list", "witnessed"),
]


@record
def witnessed(world):
    """It lacks the title that gives a draft away, since the witness may see it."""
    return factories.make_test(world.callers["technician"], world["customer"])


@record
def invitation(world):
    return invite(world.callers["technician"], world["witnessed"], world.callers["witness"])
