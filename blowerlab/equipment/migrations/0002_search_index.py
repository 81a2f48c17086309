from typing import Any

from django.db import migrations

SEARCHED = ("serial_number", "model", "maker", "order_number", "external_id")


def add_index(apps: Any, schema_editor: Any) -> None:
    """Lets PostgreSQL search inside these texts, in any case, without reading every package."""
    if schema_editor.connection.vendor == "postgresql":
        columns = ", ".join(f"upper({name}::text) gin_trgm_ops" for name in SEARCHED)
        schema_editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        schema_editor.execute(
            f"CREATE INDEX package_search ON equipment_package USING gin ({columns})"
        )


def remove_index(apps: Any, schema_editor: Any) -> None:
    schema_editor.execute("DROP INDEX IF EXISTS package_search")


class Migration(migrations.Migration):
    dependencies = [("equipment", "0001_initial")]
    operations = [migrations.RunPython(add_index, remove_index)]
