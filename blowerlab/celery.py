"""The Celery application. Each Django app keeps its tasks in its own `tasks` module."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blowerlab.settings")

app = Celery("blowerlab")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Without this, a task published from another thread would use Celery's default broker.
app.set_default()
