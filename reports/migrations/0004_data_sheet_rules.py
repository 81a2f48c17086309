"""A data sheet keeps the edition of the rules that it was judged by."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0003_headlines_names_numbering"),
    ]

    operations = [
        migrations.AddField(
            model_name="datasheet",
            name="rules",
            field=models.PositiveSmallIntegerField(default=1),
        ),
    ]
