import pytest
from django.urls import reverse

from blowerlab.accounts.models import Customer
from blowerlab.equipment.models import Package
from blowerlab.equipment.packages import save_checklist
from tests import factories
from tests.equipment.builders import make_test, post, untouched

NAMEPLATE = {"maker": "Example Blowers", "model": "EX 7", "serial_number": "7", "kind": "dynamic"}
FILTER = {"item": "process_air_filter", "status": "accounted", "value": "0.20 psi"}


def checklist_of(package):
    return reverse("equipment:checklist", args=[package.pk])


def test_an_empty_lab_gets_its_first_customer_with_its_first_package(staff):
    answer = post(staff, "/packages/new/", new_customer_name="Example Mill", **NAMEPLATE)
    package = Package.objects.get()
    assert (package.customer.name, answer.url) == ("Example Mill", checklist_of(package))


def test_a_refused_package_leaves_no_customer_and_keeps_what_was_typed(staff):
    typed = NAMEPLATE | {"kind": "positive_displacement", "volume_ratio": "0,5"}
    answer = post(staff, "/packages/new/", new_customer_name="Example Mill", **typed)
    assert list(answer.context["form"].errors) == ["volume_ratio"]
    assert 'value="0,5"' in answer.text
    assert not Customer.objects.exists()


def test_a_hidden_field_is_ignored(staff, customer):
    post(staff, f"/packages/new/?customer={customer.pk}", volume_ratio="junk", **NAMEPLATE)
    assert Package.objects.get(customer=customer).volume_ratio is None


def test_neither_a_package_nor_a_customer_is_recorded_twice(staff, customer):
    for _ in range(2):
        answer = post(staff, f"/packages/new/?customer={customer.pk}", **NAMEPLATE)
    assert "recorded already" in answer.text
    twin = {"customer": "new", "new_customer_name": customer.name.upper()}
    assert "This customer exists" in post(staff, "/packages/new/", **twin, **NAMEPLATE).text
    assert (Package.objects.count(), Customer.objects.count()) == (1, 1)


@pytest.mark.parametrize("query", ["copy=junk", "customer=00000000-0000-0000-0000-000000000000"])
def test_an_unknown_record_in_the_address_is_not_found(staff, query):
    assert staff.get(f"/packages/new/?{query}").status_code == 404


def test_a_copy_takes_the_machine_and_the_checklist_and_leads_to_a_test(staff, customer):
    earlier = factories.make_package(
        customer, impeller_diameter="10.0 in", checklist=[FILTER], order_number="PO-1"
    )
    address = f"/packages/new/?copy={earlier.pk}&customer={customer.pk}"
    answer = post(staff, address, serial_number="Second")
    copy = Package.objects.get(serial_number="Second")
    assert (copy.impeller_diameter, copy.checklist, copy.order_number) == ("10.0 in", [FILTER], "")
    onward = post(staff, answer.url, start_test="").url
    assert onward == f"/packages/{copy.pk}/new-test/?copy={earlier.pk}"


def test_each_model_is_offered_once_by_a_package_with_a_test(staff, technician, package):
    make_test(technician, package)
    factories.make_package(package.customer)
    other = factories.make_package(package.customer, model="EX 900")
    assert staff.get("/packages/new/").context["recent"] == [package, other]


def test_a_stale_form_shows_the_other_change_and_can_then_replace_it(staff, package):
    address = reverse("equipment:edit-package", args=[package.pk])
    opened = untouched(staff.get(address).context["form"])
    post(staff, address, order_number="Theirs")
    answer = staff.post(address, opened | {"order_number": "Mine"})
    assert all(words in answer.text for words in ("Someone changed this", "Theirs", "Mine"))
    assert Package.objects.get().order_number == "Theirs"
    staff.post(
        address,
        opened | {"order_number": "Mine", "version": answer.context["form"]["version"].value()},
    )
    assert Package.objects.get().order_number == "Mine"


def test_a_version_that_never_was_counts_as_stale(staff, package):
    answer = post(staff, reverse("equipment:edit-package", args=[package.pk]), version="9" * 30)
    assert "Someone changed this" in answer.text


def test_the_checklist_shows_every_fault_at_its_item_and_keeps_the_rest(staff, package):
    typed = {
        "inlet_silencer_status": "included",
        "inlet_silencer_value": "hidden junk",
        "check_valve_status": "accounted",
        "check_valve_value": "plenty",
        "additional_inlet_losses_status": "accounted",
        "additional_inlet_losses_value": "0.1",
        "choke_status": "accounted",
        "choke_value": "0.97",
    }
    answer = post(staff, checklist_of(package), **typed)
    errors = answer.context["form"].errors
    assert set(errors) == {"check_valve_value", "additional_inlet_losses_note", "choke_value"}
    assert "write 97 %" in errors["choke_value"][0]
    assert 'value="plenty"' in answer.text
    assert Package.objects.get().checklist == []


def test_an_untouched_checklist_is_saved_unchanged(staff, technician, package):
    noted = {"item": "inlet_guide_vanes", "status": "included", "note": "Fully open"}
    save_checklist(technician, package, [{**FILTER, "reproduced": True}, noted])
    assert post(staff, checklist_of(package)).status_code == 302
    assert Package.objects.get().version == package.version


@pytest.mark.parametrize(
    ("asked", "followed"),
    [("/tests/", True), ("https://example.com/", False), ("//example.com/", False), ("x", False)],
)
def test_next_is_followed_only_within_the_site(staff, package, asked, followed):
    answer = post(staff, f"{checklist_of(package)}?next={asked}")
    assert answer.url == (asked if followed else package.get_absolute_url())


def test_search_finds_by_every_word(staff, package):
    mill = factories.make_customer(name="Example Mill")
    wanted = factories.make_package(mill, order_number="PO-4471")

    def found(term):
        return staff.get("/packages/", {"q": term}).context["page"].rows

    assert found("4471") == found("mill ex") == [wanted]
    assert found(package.serial_number.lower()) == [package]
    assert found("mill water") == found("%") == []


def test_the_list_makes_no_query_per_row(
    staff, technician, customer, django_assert_max_num_queries
):
    for _ in range(51):
        make_test(technician, factories.make_package(customer))
    with django_assert_max_num_queries(7):
        page = staff.get("/packages/").context["page"]
    assert (len(page.rows), page.next) == (50, 2)


def test_the_package_page_names_the_next_step(staff, technician, package):
    def page():
        return staff.get(package.get_absolute_url()).text

    assert "Fill in the checklist" in page()
    save_checklist(technician, package, factories.full_checklist())
    assert "Start a test" in page()
    make_test(technician, package)
    assert "Continue the test" in page()
