from datetime import date

import pytest
from django.core.files.base import ContentFile

from blowerlab.bench import workflow
from blowerlab.bench.models import TestChannel
from blowerlab.core.errors import RefusedError
from blowerlab.core.uploads import sha256_of
from blowerlab.logs.models import LogFile
from reports import approval
from tests.equipment.builders import make_instrument, picture
from tests.reports.issuing import approve_test


@pytest.fixture
def calibrations(draft):
    """One before the test's, the one in force on 2026-03-13, and a later one."""
    instrument = make_instrument()
    TestChannel.objects.update_or_create(
        test=draft, quantity="power", probe=0, defaults={"unit": "kW", "instrument": instrument}
    )
    return [
        instrument.calibrations.create(
            calibrated_on=date(year, 6, 1),
            due_on=date(year + 1, 6, 1),
            certificate_number=f"C-{year}",
            certificate=picture(colour=colour),
        )
        for year, colour in ((2024, "red"), (2025, "green"), (2026, "blue"))
    ]


def test_the_certificate_is_the_one_in_force_on_the_day(draft, reviewer, calibrations):
    [certificate] = approve_test(draft, reviewer).snapshot().certificates
    assert (certificate.instrument, certificate.number) == ("PT-1", "C-2025")
    assert certificate.file.sha256 == sha256_of(picture(colour="green"))


def test_an_instrument_that_only_one_point_used_has_its_certificate(draft, reviewer, calibrations):
    earlier = make_instrument(tag="PT-0")
    earlier.calibrations.create(
        calibrated_on=date(2026, 1, 5), due_on=date(2027, 1, 5), certificate=picture()
    )
    draft.points.update(keeps_instruments=True)
    draft.points.get().kept.create(instrument=earlier, measures=["outlet_pressure"])
    certificates = approve_test(draft, reviewer).snapshot().certificates
    assert [certificate.instrument for certificate in certificates] == ["PT-0", "PT-1"]


def test_another_certificate_file_changes_the_fingerprint(draft, technician, calibrations):
    workflow.submit(technician, draft)
    before = approval.examine(draft).fingerprint
    assert approval.examine(draft).fingerprint == before
    calibrations[1].certificate = picture(colour="black")
    calibrations[1].save()
    assert approval.examine(draft).fingerprint != before


def test_a_lost_certificate_is_named(draft, reviewer, calibrations):
    calibrations[1].certificate.storage.delete(calibrations[1].certificate.name)
    with pytest.raises(RefusedError, match="certificate of PT-1"):
        approve_test(draft, reviewer)


def add_log(test, name, used):
    content = ContentFile(name.encode(), name)
    return LogFile.objects.create(
        test=test,
        file=content,
        name=name,
        sha256=sha256_of(content),
        size=content.size,
        uploaded_by=test.created_by,
        used=used,
    )


def test_only_logs_that_were_used_are_attached(draft, reviewer):
    add_log(draft, "used.csv", True)
    add_log(draft, "wrong.csv", False)
    assert [log.original_name for log in approve_test(draft, reviewer).snapshot().logs] == [
        "used.csv"
    ]


def test_a_log_that_changed_in_the_storage_stops_the_approval(draft, reviewer):
    with add_log(draft, "used.csv", True).file.open("wb") as stored:
        stored.write(b"damaged")
    with pytest.raises(RefusedError, match="has changed in the storage"):
        approve_test(draft, reviewer)
