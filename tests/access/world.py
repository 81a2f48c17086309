"""One record of every kind, all of one customer's, and everyone who might ask for them."""

import io
from datetime import timedelta

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone
from PIL import Image

from blowerlab.accounts import passwords, tokens
from blowerlab.bench import workflow
from blowerlab.equipment.models import Calibration, Instrument, Stand
from blowerlab.logs.files import add_log_file
from tests import factories
from tests.logs.samples import upload
from tests.reports.datasheets.samples import make_sheet
from tests.reports.issuing import approve_test, issue_test

# Text that gives away whose data an answer holds.
OWNER, ISSUED_SERIAL, DRAFT_TITLE = "Example Owner Works", "SN-ISSUED", "Not yet issued"


def make_callers(owner):
    """By name: a user, a token's secret, or None for someone who is signed out."""
    stranger = factories.make_customer(name="Example Stranger Works")
    staff = {
        role: factories.make_user(role) for role in ("technician", "reviewer", "administrator")
    }

    def secret(**options):
        return tokens.create_token(staff["administrator"], name="Example ERP", **options)[1]

    revoked = secret(can_write=True)
    tokens.revoke_token(staff["administrator"], tokens.authenticate(revoked))
    return {
        **staff,
        "customer": factories.make_user("customer", customer=owner),
        "another customer": factories.make_user("customer", customer=stranger),
        "signed out": None,
        "reading token": secret(),
        "writing token": secret(can_write=True),
        "customer's reading token": secret(customer=owner),
        "customer's writing token": secret(customer=owner, can_write=True),
        "another customer's token": secret(customer=stranger, can_write=True),
        "revoked token": revoked,
    }


def make_records(lab, owner, callers):
    """By name: what an address can hold."""
    technician, reviewer = callers["technician"], callers["reviewer"]
    draft, submitted, approved, study = (
        factories.make_test(technician, owner, case, title=DRAFT_TITLE)
        for case in (*["bl300-example-1-dynamic"] * 3, "impeller")
    )
    workflow.submit(technician, submitted)
    issued = factories.make_test(technician, owner, serial_number=ISSUED_SERIAL)
    report = issue_test(issued, reviewer, render=False)
    lab.logo.save("logo.png", _picture())
    instrument = Instrument.objects.create(tag="P-1", name="Gauge", accuracy="0.1 %")
    today, invited = timezone.localdate(), factories.make_user("customer", customer=owner)
    rows = {
        "customer": owner,
        "colleague": factories.make_user("technician"),
        "portal_user": invited,
        "token": tokens.authenticate(callers["reading token"]),
        "package": draft.package,
        "instrument": instrument,
        "calibration": Calibration.objects.create(
            instrument=instrument, calibrated_on=today, due_on=today, certificate=_picture()
        ),
        "stand": Stand.objects.create(name="Stand 1", drawing=_picture()),
        **{"draft": draft, "point": draft.points.get(), "set": draft.points.get().sets.get()},
        **{"issued": issued, "issued_point": issued.points.get()},
        **{"submitted": submitted, "study": study, "report": report},
        "unsigned_report": approve_test(approved, reviewer),
        "log": add_log_file(technician, draft, upload("plain.csv")),
        "preview": draft.previews.create(
            test_version=draft.version,
            due_at=None,
            file_name=default_storage.save("preview/draft.pdf", ContentFile(b"%PDF-")),
        ),
        "sheet": make_sheet(technician, [report]),
    }
    link = passwords.new_link(factories.make_user("technician"), timedelta(hours=1))
    texts = {"code": report.code, "link": link.split("/")[-2], "check": "scope"}
    return {name: row.pk for name, row in rows.items()} | texts


def _picture():
    content = io.BytesIO()
    Image.new("RGB", (8, 8)).save(content, "PNG")
    return ContentFile(content.getvalue(), "picture.png")
