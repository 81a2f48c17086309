import pytest

from blowerlab.core.errors import RefusedError, StaleError
from blowerlab.core.history import events_of
from blowerlab.equipment.models import Package
from blowerlab.equipment.packages import save_checklist, save_package, unstated_items
from tests import factories
from tests.equipment.builders import last_changes, make_test, refused_at

FILTER = {"item": "process_air_filter", "status": "accounted", "value": "0.20 psi"}


def unsaved(customer, **fields):
    details = {"maker": "Example Blowers", "model": "EX 1", "serial_number": "1", "kind": "dynamic"}
    return Package(customer=customer, **{**details, **fields})


def test_a_new_package_keeps_the_digits_that_were_typed(technician, customer):
    package = unsaved(customer, impeller_diameter="10,50 inches")
    save_package(technician, package).refresh_from_db()
    assert (package.impeller_diameter, package.version) == ("10.50 in", 1)
    assert events_of(package).get().action == "Recorded the package"


@pytest.mark.parametrize(
    ("fields", "faulty"),
    [
        ({"kind": "positive_displacement"}, "volume_ratio"),
        ({"kind": "positive_displacement", "volume_ratio": 0.5}, "volume_ratio"),
        ({"kind": "positive_displacement", "volume_ratio": float("nan")}, "volume_ratio"),
        ({"volume_ratio": 1.6}, "volume_ratio"),
        ({"impeller_diameter": "10 psi"}, "impeller_diameter"),
        ({"rated_voltage": "460 kV"}, "rated_voltage"),
        ({"serial_number": ""}, "serial_number"),
    ],
)
def test_a_faulty_package_names_its_field(technician, customer, fields, faulty):
    with refused_at(faulty):
        save_package(technician, unsaved(customer, **fields))
    assert not Package.objects.exists()


def test_an_external_id_belongs_to_one_package(technician, customer):
    save_package(technician, unsaved(customer, external_id="ERP-1"))
    with refused_at("external_id", "Another package"):
        save_package(technician, unsaved(customer, external_id="ERP-1"))


def test_a_change_raises_the_version_and_is_recorded(technician, package):
    package.model = "EX 200"
    assert save_package(technician, package, version=1).version == 2
    assert last_changes(package) == [["model", "EX 100", "EX 200"]]
    assert save_package(technician, package, version=2).version == 2
    assert events_of(package).count() == 1


def test_a_stale_change_is_refused(technician, package):
    save_checklist(technician, Package.objects.get(), [FILTER])
    with pytest.raises(StaleError):
        save_package(technician, package, version=1)
    with pytest.raises(StaleError):
        save_checklist(technician, package, [], version=1)


def test_an_old_instance_does_not_undo_the_checklist(technician, package):
    save_checklist(technician, Package.objects.get(), [FILTER])
    package.model = "EX 200"
    save_package(technician, package).refresh_from_db()
    assert (package.checklist, package.version) == ([FILTER], 3)


def test_the_customer_is_fixed_by_the_first_test(technician, package, customer):
    package.customer = factories.make_customer(name=customer.name)
    save_package(technician, package)
    assert Package.objects.get().customer != customer
    make_test(technician, package)
    package.customer = customer
    with refused_at("customer", "has a test"):
        save_package(technician, package)


def test_a_customer_changes_nothing(customer_user, package):
    with pytest.raises(RefusedError):
        save_package(customer_user, package)
    with pytest.raises(RefusedError):
        save_checklist(customer_user, package, [])


def test_a_partial_checklist_is_stored_in_the_standards_order(technician, package):
    motor = {"item": "main_drive_motor", "status": "included", "reproduced": False, "note": None}
    save_checklist(technician, package, [motor, {**FILTER, "value": {"value": 2, "unit": "kPa"}}])
    assert Package.objects.get().checklist == [
        {**FILTER, "value": "2 kPa"},
        {"item": "main_drive_motor", "status": "included"},
    ]
    assert len(unstated_items(package)) == 22


def test_the_checklists_history_has_before_and_after(technician, package):
    save_checklist(technician, package, [FILTER])
    save_checklist(technician, package, [{"item": FILTER["item"], "status": "included"}])
    assert last_changes(package) == [["Process air filter", "accounted for, 0.20 psi", "included"]]


@pytest.mark.parametrize(
    ("entry", "faulty"),
    [
        ({**FILTER, "value": "2 kW"}, "0.value"),
        ({**FILTER, "item": "inlet_guide_vanes"}, "0.status"),
        ({**FILTER, "item": "additional_inlet_losses"}, "0.note"),
        ({**FILTER, "item": "coffee_maker"}, "0.item"),
    ],
)
def test_a_faulty_entry_names_its_field(technician, package, entry, faulty):
    with refused_at(faulty):
        save_checklist(technician, package, [entry])
