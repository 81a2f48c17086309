from django.apps.registry import Apps
from django.db import migrations
from django.utils import timezone


def revoke(apps: Apps, schema_editor: object) -> None:
    """1.0.0 left a demoted administrator's tokens working."""
    tokens = apps.get_model("accounts", "ApiToken").objects.filter(revoked_at=None)
    for token in tokens.exclude(owner__role="administrator").select_related("owner"):
        tokens.filter(pk=token.pk).update(revoked_at=timezone.now())
        apps.get_model("core", "Event").objects.create(
            subject_id=token.owner_id,
            action=f"Revoked the token {token.name}, as {token.owner.name} is no administrator",
        )


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("core", "0002_names_as_they_were")]
    operations = [migrations.RunPython(revoke, migrations.RunPython.noop)]
