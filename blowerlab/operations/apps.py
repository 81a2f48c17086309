from django.apps import AppConfig
from django.db.models.signals import post_migrate

from blowerlab.operations.search_indexes import create_indexes


class OperationsConfig(AppConfig):
    name = "blowerlab.operations"

    def ready(self) -> None:
        # Binds every @shared_task to the lab's broker. It is not imported by the package itself,
        # so that commands with no use for Celery start quickly.
        import blowerlab.celery  # noqa: F401

        post_migrate.connect(create_indexes, sender=self)
