from tests.access.entries import (
    EVERYONE,
    page,
)

TABLE = [
    *page(EVERYONE, "operations:health live"),
]
