"""PostgreSQL's trigram indexes, which keep searches quick in a large lab.

They need the extension `pg_trgm`, which not every role may create. So no migration makes them:
each `migrate` adds those that it can, and searches give the same answers without them.
"""

from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, connections, transaction


def create_indexes(using: str = "default", **_: object) -> None:
    if not (missing := missing_indexes(using)):
        return
    with suppress(DatabaseError), transaction.atomic(using), connections[using].cursor() as cursor:
        cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        for name in missing:
            table, *texts = settings.SEARCH_INDEXES[name]
            columns = ", ".join(f"{text} gin_trgm_ops" for text in texts)
            cursor.execute(f"CREATE INDEX IF NOT EXISTS {name} ON {table} USING gin ({columns})")


def missing_indexes(using: str = "default") -> list[str]:
    database = connections[using]
    if database.vendor != "postgresql":
        return []
    with database.cursor() as cursor:
        query = "SELECT name FROM unnest(%s::text[]) AS name WHERE to_regclass(name) IS NULL"
        cursor.execute(query, [list(settings.SEARCH_INDEXES)])
        return [name for (name,) in cursor.fetchall()]
