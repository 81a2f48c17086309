from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def fill_names(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Give each line the name of its time. A user's own history tells when it changed."""
    database = schema_editor.connection.alias
    events = apps.get_model("core", "Event").objects.using(database)
    users = apps.get_model(settings.AUTH_USER_MODEL)._default_manager.using(database)
    for user in users:
        own = events.filter(user=user)
        own.update(user_name=user.name)
        for event in events.filter(subject_id=user.pk).order_by("-id"):
            for what, before, _ in event.changes:
                if what == "name" and before:
                    own.filter(id__lt=event.id).update(user_name=before)


class Migration(migrations.Migration):
    dependencies = [("core", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="event", name="user_name", field=models.CharField(blank=True, max_length=150)
        ),
        migrations.RunPython(fill_names, migrations.RunPython.noop),
    ]
