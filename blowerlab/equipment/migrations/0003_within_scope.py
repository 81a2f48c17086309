from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("equipment", "0002_search_index")]

    operations = [
        migrations.AddField(
            model_name="package",
            name="within_scope",
            field=models.BooleanField(
                blank=True, null=True, verbose_name="within the standard’s scope"
            ),
        ),
    ]
