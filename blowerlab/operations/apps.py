from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "blowerlab.operations"

    def ready(self) -> None:
        # Binds every @shared_task to the lab's broker. It is not imported by the package itself,
        # so that commands with no use for Celery start quickly.
        import blowerlab.celery  # noqa: F401
