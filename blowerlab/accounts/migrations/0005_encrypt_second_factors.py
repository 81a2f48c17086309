from django.apps.registry import Apps
from django.db import migrations, models


def encrypt(apps: Apps, schema_editor: object) -> None:
    """The field encrypts whatever is saved in it."""
    for user in apps.get_model("accounts", "User").objects.exclude(totp_secret=""):
        user.save(update_fields=["totp_secret"])


def decrypt(apps: Apps, schema_editor: object) -> None:
    """An expression passes the field by."""
    users = apps.get_model("accounts", "User").objects
    for user in users.exclude(totp_secret=""):
        users.filter(pk=user.pk).update(totp_secret=models.Value(user.totp_secret))


class Migration(migrations.Migration):
    dependencies = [("accounts", "0004_room_for_encryption")]
    operations = [migrations.RunPython(encrypt, decrypt)]
