from django.apps.registry import Apps
from django.db import migrations


def from_history(apps: Apps, _: object) -> None:
    """Blowerlab 1.0.0 knew who had worked on a study only from these lines of its history."""
    tests, events = apps.get_model("bench", "Test"), apps.get_model("core", "Event")
    studies = tests.objects.exclude(method="bl300").values("pk")
    edits = events.objects.filter(subject_id__in=studies, action__startswith="Changed")
    pairs = set(edits.exclude(user=None).values_list("subject_id", "user"))
    link = tests.edited_by.through
    links = [link(test_id=test, user_id=user) for test, user in pairs]
    link.objects.bulk_create(links, batch_size=500, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [("bench", "0003_stamps_rules_authors"), ("core", "0001_initial")]

    operations = [migrations.RunPython(from_history, migrations.RunPython.noop)]
