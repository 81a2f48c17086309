"""The groups of callers, and the lines of a table that says which of them may use a route."""

from typing import NamedTuple

NOBODY = frozenset()
ADMINISTRATOR = frozenset({"administrator"})
REVIEWERS = ADMINISTRATOR | {"reviewer"}
STAFF = REVIEWERS | {"technician"}
WITNESS = frozenset({"witness"})  # a user of the same customer, invited to one test
CUSTOMER = WITNESS | {"customer"}
STAFF_AND_CUSTOMER = STAFF | CUSTOMER
SIGNED_IN = STAFF_AND_CUSTOMER | {"another customer"}

# In the API.
WRITERS = STAFF | {"writing token"}
LAB = WRITERS | {"reading token"}
LAB_AND_OWN_TOKENS = LAB | {"customer's reading token", "customer's writing token"}
LAB_AND_OWNER = LAB_AND_OWN_TOKENS | CUSTOMER
LAB_AND_ALL_TOKENS = LAB_AND_OWN_TOKENS | {"another customer's token"}
ORDERERS = WRITERS | {"customer's writing token", "another customer's token"}
KNOWN = SIGNED_IN | LAB_AND_ALL_TOKENS
EVERYONE = KNOWN | {"signed out", "revoked token"}


class Entry(NamedTuple):
    route: str
    records: list[str]  # what fills the address
    readers: frozenset[str]
    writers: frozenset[str]


def page(who, routes, records=""):
    """`who` may both open these pages and post to them."""
    namespace, _, names = routes.partition(":")
    return [Entry(f"{namespace}:{name}", records.split(), who, who) for name in names.split()]


def api(readers, writers, names, records=""):
    return [Entry(f"api:{name}", records.split(), readers, writers) for name in names.split()]
