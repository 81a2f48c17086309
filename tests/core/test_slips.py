"""Everyday slips: Back, an expired login, a renamed user, and the files that people bring."""

import io
from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client
from PIL import Image
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, BooleanObject, DictionaryObject, NameObject

from blowerlab.accounts.customers import save_customer
from blowerlab.accounts.models import Customer
from blowerlab.accounts.people import change_profile
from blowerlab.core import uploads
from blowerlab.core.history import events_of
from blowerlab.core.models import Event
from blowerlab.equipment.instruments import save_calibration
from blowerlab.equipment.models import Calibration
from tests.equipment.builders import day, make_instrument
from tests.reports.issuing import issue_test

AS_A_PAGE = {"Accept": "text/html"}


def test_no_page_may_be_kept_but_the_stylesheet_may(client_of, technician, draft):
    staff = client_of(technician)
    for address in ("/", "/customers/", draft.points.get().get_absolute_url()):
        assert "no-store" in staff.get(address)["Cache-Control"]
    stylesheet = staff.get("/static/css/app.css")
    assert stylesheet.getvalue() and "no-store" not in stylesheet.get("Cache-Control", "")


def test_a_form_sent_after_its_login_ended_is_handed_back(client, lab):
    typed = {"name": 'Example "Kept"', "password": "not to be repeated"}
    page = client.post("/customers/new/", typed, headers=AS_A_PAGE)
    assert page.status_code == 403
    assert 'name="name" value="Example &quot;Kept&quot;"' in page.text
    assert "not to be repeated" not in page.text
    assert client.post("/customers/new/", typed).url.startswith("/sign-in/")  # to a script


def rename(user, name):
    change_profile(user, name=name, units=user.units, decimal_mark=user.decimal_mark)


def test_the_history_keeps_a_name_as_it_was(client_of, technician, reviewer):
    rename(technician, "Example Former")
    customer = save_customer(technician, Customer(name="Example Works"))
    rename(technician, "Example Latter")
    page = client_of(reviewer).get(customer.get_absolute_url())
    assert "Example Former" in page.text and "Example Latter" not in page.text


def test_an_upgrade_finds_the_names_of_earlier_lines(technician):
    customer = Customer()
    for name in ("Example First", "Example Second", "Example Third"):
        rename(technician, name)
        customer.name = name
        save_customer(technician, customer)
    Event.objects.update(user_name="")
    migration = import_module("blowerlab.core.migrations.0002_names_as_they_were")
    migration.fill_names(apps, SimpleNamespace(connection=connection))
    names = [event.user_name for event in events_of(customer)]
    assert names == ["Example Third", "Example Second", "Example First"]


class Unread(io.RawIOBase):
    def read(self, *size):
        raise AssertionError("The upload was read.")


def test_an_oversized_upload_is_refused_unread(technician):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(technician, "django.contrib.auth.backends.ModelBackend")
    browser.get("/stands/new/")
    stated = {"CONTENT_LENGTH": str(52 * 2**20), "wsgi.input": Unread()}
    page = browser.post("/stands/new/", {"name": "x"}, **stated)
    assert page.status_code == 413 and "up to 50 MB" in page.text


def xfa_form(*, dynamic, fields):
    writer, content = PdfWriter(), io.BytesIO()
    writer.add_blank_page(200, 200)
    form = {"/XFA": ArrayObject(), "/Fields": ArrayObject([DictionaryObject()] * fields)}
    writer.root_object[NameObject("/AcroForm")] = writer._add_object(
        DictionaryObject({NameObject(key): value for key, value in form.items()})
    )
    writer.root_object[NameObject("/NeedsRendering")] = BooleanObject(dynamic)
    writer.write(content)
    return ContentFile(content.getvalue(), "certificate.pdf")


@pytest.mark.parametrize(("dynamic", "fields"), [(True, 1), (False, 0)])
def test_an_xfa_form_is_refused_with_advice(dynamic, fields):
    with pytest.raises(ValidationError, match="print it to a new PDF"):
        uploads.validate_pdf_or_image(xfa_form(dynamic=dynamic, fields=fields))


def test_a_static_xfa_form_has_pages_to_show():
    assert uploads.validate_pdf_or_image(xfa_form(dynamic=False, fields=1)) is None


def image_file(pages, kind, **options):
    content = io.BytesIO()
    pages[0].save(content, kind, append_images=pages[1:], **options)
    return ContentFile(content.getvalue(), "scan")


def scan(pages):
    sheets = [Image.new("1", (850, 1100), 1) for _ in range(pages)]
    for number, sheet in enumerate(sheets):
        sheet.paste(0, (100, 100, 200 + number, 200))
    return image_file(sheets, "TIFF", save_all=True, compression="group4")


def test_a_scan_and_a_photo_reach_the_report(technician, reviewer, draft):
    photo = image_file([Image.new("L", (8192, 6144), 200)], "JPEG")
    for quantity, unit, certificate in (("speed", "rpm", scan(3)), ("power", "kW", photo)):
        instrument = make_instrument(quantity)
        dates = {"calibrated_on": date(2000, 1, 1), "due_on": day(1)}
        made = Calibration(instrument=instrument, certificate=certificate, **dates)
        save_calibration(technician, made)
        draft.channels.create(quantity=quantity, unit=unit, instrument=instrument)
    with issue_test(draft, reviewer).pdf.open("rb") as file:
        report = PdfReader(io.BytesIO(file.read()))
    shapes = [picture.image.size for picture in report.pages[-1].images]  # all pages share them
    assert (shapes.count((850, 1100)), shapes.count((1800, 1350))) == (3, 1)
    assert {".tif", ".jpg"} <= {name[-4:] for name in report.attachments}


def test_a_scan_has_no_more_pages_than_a_report_takes():
    with pytest.raises(ValidationError, match="more than 50 pages"):
        uploads.validate_pdf_or_image(scan(51))
