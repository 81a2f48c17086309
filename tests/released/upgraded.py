"""Functions for `Lab.call`: what a lab's people do on the first day after an upgrade."""

import time

import pyotp
from django.test import Client

from blowerlab.accounts.models import User
from blowerlab.bench import workflow
from blowerlab.bench.models import Point, Test
from blowerlab.core import history
from blowerlab.live.tokens import authenticate
from blowerlab.orders.models import Order
from blowerlab.witness.content import standings
from reports import issuing
from reports.models import Report, State
from reports.verification import edition_of_report
from tests.released.answers import answers
from tests.reports.issuing import approve_test
from tests.services.inside import export_reports


def look_around(secrets):
    """What the API answers, how the reviewer's sign-in goes, and the status of each page."""
    client = Client(headers={"Host": "localhost"})
    login = {"username": "reviewer@example.com", "password": secrets["password"]}
    after_password = client.post("/sign-in/", login).get("Location")
    # The next code, as the lab refuses the one that it last accepted.
    code = pyotp.TOTP(secrets["second_factor"])
    client.post("/sign-in/code/", {"code": code.at(int(time.time()) + 30)})
    paths = ["/", *(test.get_absolute_url() for test in Test.objects.all())]
    paths += [point.get_absolute_url() for point in Point.objects.all()]
    paths += [f"/verify/{report.code}/" for report in Report.objects.filter(state=State.CURRENT)]
    paths += [order.get_absolute_url() for order in Order.objects.all()]
    feed = authenticate(secrets.get("stand_token", ""))
    study = Test.objects.get(title="Study")
    return {
        "answers": answers(secrets["token"]),
        "after_password": after_password,
        "signed_in": "_auth_user_id" in client.session,
        "pages": {path: client.get(path, follow=True).status_code for path in paths},
        "fed_channels": list(feed.newest) if feed else [],
        "sign_offs": [
            [one.sign_off.comment, one.void] for one in standings(Test.objects.get(title="Open"))
        ],
        "study_authors": sorted(user.email for user in workflow.technicians_of(study)),
        "history": [event.action for event in history.events_of(Test.objects.get(title="Issued"))],
    }


def finish_the_work(folder):
    """Approve the submitted test, issue all that is approved, and write every report out."""
    reviewer = User.objects.get(email="reviewer@example.com")
    approve_test(Test.objects.get(title="Submitted"), reviewer)
    for report in Report.objects.filter(state=State.SIGNING):
        issuing.issue_report(report.pk)
    export_reports(folder)
    return {
        report.title: {
            "state": report.state,
            "error": report.error,
            "file": report.file_name,
            "edition": edition_of_report(report),
        }
        for report in Report.objects.all()
    }
