from datetime import timedelta

import pytest
from django.utils import timezone


@pytest.fixture
def outbox(settings, mailoutbox):
    """The messages of a lab that has a mail server."""
    settings.EMAIL_CONFIGURED = True
    settings.SITE_URL = "https://lab.example.com"
    return mailoutbox


class Clock:
    def __init__(self):
        self.now = timezone.now()

    def advance(self, **span):
        self.now += timedelta(**span)


@pytest.fixture
def clock(monkeypatch):
    """Stops the clock that Django reads, until the test moves it."""
    stopped = Clock()
    monkeypatch.setattr(timezone, "now", lambda: stopped.now)
    monkeypatch.setattr("axes.handlers.proxy.now", lambda: stopped.now)
    return stopped
