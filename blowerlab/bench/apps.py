from django.apps import AppConfig


class BenchConfig(AppConfig):
    name = "blowerlab.bench"

    def ready(self) -> None:
        from blowerlab.bench import signals  # noqa: F401
