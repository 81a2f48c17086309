"""A search key now stands for one exact text, so each old key becomes all of its beginnings."""

import uuid

import django.utils.timezone
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import Max

ADD_BEGINNINGS = """
    INSERT INTO reports_searchkey (report_id, text, customer_id, created_at)
    WITH RECURSIVE lengths (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM lengths WHERE n < 60)
    SELECT DISTINCT report.id, substr(whole.text, 1, n), report.customer_id, report.created_at
    FROM reports_searchkey whole
    JOIN reports_report report ON report.id = whole.report_id
    JOIN lengths ON n <= length(whole.text)
"""


def expand_keys(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    keys = apps.get_model("reports", "SearchKey").objects.using(schema_editor.connection.alias)
    if last_old := keys.aggregate(last=Max("id"))["last"]:
        schema_editor.execute(ADD_BEGINNINGS)
        keys.filter(id__lte=last_old).delete()


class Migration(migrations.Migration):
    dependencies = [("reports", "0001_initial")]

    operations = [
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["state", "method", "model"], name="report_by_model"),
        ),
        migrations.AddField(
            model_name="searchkey",
            name="created_at",
            field=models.DateTimeField(default=django.utils.timezone.now),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="searchkey",
            name="customer_id",
            field=models.UUIDField(default=uuid.UUID(int=0)),
            preserve_default=False,
        ),
        migrations.AlterField(
            model_name="searchkey", name="text", field=models.CharField(max_length=60)
        ),
        migrations.AddIndex(
            model_name="searchkey",
            index=models.Index(fields=["text", "-created_at"], name="search_key_newest_first"),
        ),
        migrations.AddIndex(
            model_name="searchkey",
            index=models.Index(
                fields=["customer_id", "text", "-created_at"], name="search_key_by_customer"
            ),
        ),
        # The old search finds the same reports by the new keys, so there is nothing to undo.
        migrations.RunPython(expand_keys, migrations.RunPython.noop),
    ]
