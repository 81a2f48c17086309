from django.conf import settings
from django.db import migrations, models

import blowerlab.bench.models


class Migration(migrations.Migration):
    dependencies = [
        ("bench", "0002_search_index"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        # The sets that exist share one random stamp. Each gets its own when it is next written.
        migrations.AddField(
            model_name="readingset",
            name="stamp",
            field=models.BigIntegerField(default=blowerlab.bench.models.new_stamp, editable=False),
        ),
        migrations.AddIndex(
            model_name="readingset",
            index=models.Index(fields=["point", "run", "position"], name="set_in_run"),
        ),
        migrations.AddField(
            model_name="test",
            name="rules",
            field=models.PositiveSmallIntegerField(default=1, editable=False),
        ),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField(
                    model_name="test",
                    name="rules",
                    field=models.PositiveSmallIntegerField(
                        default=blowerlab.bench.models.newest_rules, editable=False
                    ),
                )
            ]
        ),
        migrations.AddField(
            model_name="test",
            name="edited_by",
            field=models.ManyToManyField(
                editable=False, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
    ]
