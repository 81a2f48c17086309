"""Who may use each route. A new route needs a line here."""

from typing import NamedTuple

NOBODY = frozenset()
ADMINISTRATOR = frozenset({"administrator"})
REVIEWERS = ADMINISTRATOR | {"reviewer"}
STAFF = REVIEWERS | {"technician"}
STAFF_AND_CUSTOMER = STAFF | {"customer"}
SIGNED_IN = STAFF_AND_CUSTOMER | {"another customer"}

# In the API.
WRITERS = STAFF | {"writing token"}
LAB = WRITERS | {"reading token"}
LAB_AND_OWN_TOKENS = LAB | {"customer's reading token", "customer's writing token"}
LAB_AND_OWNER = LAB_AND_OWN_TOKENS | {"customer"}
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


TABLE = [
    *page(EVERYONE, "operations:health live"),
    *page(EVERYONE, "accounts:set-up sign-in enter-code sign-out forgot-password"),
    *page(EVERYONE, "accounts:set-password", "link"),
    *page(SIGNED_IN, "accounts:profile change-password second-factor second-factor-off logo"),
    *page(ADMINISTRATOR, "accounts:lab people invite tokens new-token"),
    *page(ADMINISTRATOR, "accounts:revoke-token", "token"),
    *page(ADMINISTRATOR, "accounts:person invite-again deactivate reactivate", "colleague"),
    *page(ADMINISTRATOR, "accounts:reset-factor", "colleague"),
    *page(ADMINISTRATOR, "accounts:reset-factor", "portal_user"),
    *page(STAFF, "accounts:person invite-again deactivate reactivate", "portal_user"),
    *page(STAFF, "accounts:customers new-customer"),
    *page(STAFF, "accounts:customer edit-customer invite-portal-user", "customer"),
    *page(STAFF, "equipment:packages new-package instruments new-instrument stands new-stand"),
    *page(STAFF, "equipment:package edit-package checklist", "package"),
    *page(STAFF, "equipment:instrument edit-instrument new-calibration", "instrument"),
    *page(STAFF, "equipment:edit-calibration remove-calibration certificate", "calibration"),
    *page(STAFF, "equipment:stand edit-stand channels drawing", "stand"),
    *page(SIGNED_IN, "bench:home"),
    *page(STAFF, "bench:tests import"),
    *page(STAFF, "bench:new-test", "package"),
    *page(STAFF, "bench:test details channels history renew-stand remove-test", "draft"),
    *page(STAFF, "bench:export new-point spread", "draft"),
    *page(STAFF, "bench:test export history", "issued"),
    *page(STAFF, "bench:point guidance set-unit edit-point remove-point", "draft point"),
    *page(STAFF, "bench:save-row strike", "draft point set"),
    *page(STAFF, "bench:deviation", "draft point check"),
    *page(STAFF, "logs:import", "draft point"),
    *page(STAFF, "logs:download", "draft log"),
    *page(STAFF, "studies:list characteristic fan-conversion impeller"),
    *page(STAFF, "studies:study", "study"),
    *page(SIGNED_IN, "reports:reports export-csv export-xlsx compare"),
    *page(STAFF_AND_CUSTOMER, "reports:report download", "report"),
    *page(STAFF, "reports:report progress retry", "unsigned_report"),
    *page(NOBODY, "reports:download", "unsigned_report"),
    *page(REVIEWERS, "reports:send-back withdraw", "report"),
    *page(STAFF, "reports:submit recall new-preview", "draft"),
    *page(REVIEWERS, "reports:approve return", "submitted"),
    *page(REVIEWERS, "reports:revise drop-revision", "issued"),
    *page(STAFF, "reports:preview download-preview", "preview"),
    *page(STAFF, "reports:data-sheets new-data-sheet"),
    *page(STAFF, "reports:data-sheet download-data-sheet", "sheet"),
    *page(ADMINISTRATOR, "reports:signing-key"),
    *page(EVERYONE, "reports:verify certificates"),
    *page(EVERYONE, "reports:check", "code"),
    *page(KNOWN, "api:docs"),
    *page(NOBODY, "api:no-route"),
    *api(KNOWN, NOBODY, "schema me"),
    *api(NOBODY, LAB_AND_ALL_TOKENS, "evaluate"),
    *api(LAB_AND_ALL_TOKENS, WRITERS, "customers-list tests-list"),
    *api(LAB_AND_OWN_TOKENS, WRITERS, "customers-detail", "customer"),
    *api(LAB_AND_ALL_TOKENS, ORDERERS, "packages-list"),
    *api(LAB_AND_OWN_TOKENS, WRITERS, "packages-detail", "package"),
    *api(LAB, WRITERS, "instruments-list stands-list tests-import"),
    *api(LAB, WRITERS, "instruments-detail calibrations-list", "instrument"),
    *api(LAB, WRITERS, "calibrations-detail calibrations-certificate", "instrument calibration"),
    *api(LAB, WRITERS, "tests-detail tests-result tests-test-file tests-submit", "draft"),
    *api(LAB, WRITERS, "tests-detail tests-result tests-test-file", "study"),
    *api(LAB, WRITERS, "points-list", "draft"),
    *api(LAB, WRITERS, "points-detail readings-list", "draft point"),
    *api(LAB, WRITERS, "readings-strike-out", "draft point set"),
    *api(LAB_AND_OWN_TOKENS, WRITERS, "tests-detail tests-result tests-test-file", "issued"),
    *api(LAB_AND_OWN_TOKENS, WRITERS, "points-list", "issued"),
    *api(LAB_AND_OWN_TOKENS, WRITERS, "points-detail readings-list", "issued issued_point"),
    *api(NOBODY, NOBODY, "points-detail readings-list", "issued point"),
    *api(KNOWN, NOBODY, "reports-list results-list results-csv results-xlsx changes-list"),
    *api(LAB_AND_OWNER, NOBODY, "reports-detail reports-pdf", "report"),
    *api(LAB_AND_OWNER, NOBODY, "reports-result reports-test-file", "report"),
    *api(NOBODY, NOBODY, "reports-detail reports-pdf", "unsigned_report"),
    *api(NOBODY, NOBODY, "reports-result reports-test-file", "unsigned_report"),
]
