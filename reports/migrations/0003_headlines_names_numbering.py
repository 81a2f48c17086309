"""Reports keep their headline and their approver's name, and the count can be moved on."""

from itertools import islice

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from calculations.bl300.headline import headline

BATCH = 200


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    alias = schema_editor.connection.alias
    reports, contents, remarks = (
        apps.get_model("reports", name).objects.using(alias)
        for name in ("Report", "ReportContent", "Remark")
    )
    ids = iter(list(reports.values_list("pk", flat=True)))
    while batch := list(islice(ids, BATCH)):
        for pk, stored, results in contents.filter(pk__in=batch).values_list(
            "pk", "snapshot", "results"
        ):
            result = results[stored["units"]]
            reports.filter(pk=pk).update(
                approver=stored["approver"],
                headline=headline(result) if result["method"] == "bl300" else None,
            )
    # No earlier name of an author was kept, so today's is the best that is known.
    for author, name in list(remarks.order_by().values_list("author", "author__name").distinct()):
        remarks.filter(author=author).update(author_name=name)


class Migration(migrations.Migration):
    dependencies = [("reports", "0002_quick_searches")]

    operations = [
        migrations.CreateModel(
            name="Numbering",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lowest_next", models.PositiveIntegerField(default=1)),
                ("restored_as_of", models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="remark",
            name="author_name",
            field=models.CharField(blank=True, max_length=150),
        ),
        migrations.AddField(
            model_name="report", name="approver", field=models.CharField(blank=True, max_length=150)
        ),
        migrations.AddField(
            model_name="report", name="further_tests", field=models.JSONField(default=list)
        ),
        migrations.AddField(
            model_name="report", name="headline", field=models.JSONField(null=True)
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
