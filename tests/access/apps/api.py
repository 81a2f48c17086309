from tests.access.entries import (
    KNOWN,
    LAB,
    LAB_AND_ALL_TOKENS,
    NOBODY,
    WRITERS,
    api,
    page,
)

TABLE = [
    *page(KNOWN, "api:docs"),
    *page(NOBODY, "api:no-route"),
    *api(KNOWN, NOBODY, "schema me"),
    *api(NOBODY, LAB_AND_ALL_TOKENS, "evaluate"),
    *api(LAB, WRITERS, "orders-list"),
    *api(LAB, WRITERS, "orders-detail", "order"),
]
