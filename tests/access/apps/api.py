from tests.access.entries import (
    KNOWN,
    LAB_AND_ALL_TOKENS,
    NOBODY,
    api,
    page,
)

TABLE = [
    *page(KNOWN, "api:docs"),
    *page(NOBODY, "api:no-route"),
    *api(KNOWN, NOBODY, "schema me"),
    *api(NOBODY, LAB_AND_ALL_TOKENS, "evaluate"),
]
