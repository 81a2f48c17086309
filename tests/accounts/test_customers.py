import pytest

from blowerlab.accounts.customers import save_customer
from blowerlab.accounts.models import Customer
from blowerlab.bench.models import Test
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from calculations.errors import InputError
from tests.accounts.helpers import at_once
from tests.factories import make_customer, make_package


def test_adding_and_editing_are_recorded(client_of, technician):
    client = client_of(technician)
    page = client.post("/customers/new/", {"name": "Example Mill"}).url
    for _ in range(2):
        assert client.post(f"{page}edit/", {"name": "Example Paper Mill"}).url == page
    events = history.events_of(Customer.objects.get())
    assert [(event.action, event.changes) for event in events] == [
        ("Changed the customer", [["name", "Example Mill", "Example Paper Mill"]]),
        ("Added the customer", [["name", "", "Example Mill"]]),
    ]


def test_an_external_id_is_one_customers_alone(client_of, technician):
    make_customer(external_id="C-1")
    typed = {"name": "Example Mill", "external_id": "C-1"}
    errors = client_of(technician).post("/customers/new/", typed).context["form"].errors
    assert errors == {"external_id": ["Another customer has this external id."]}


@pytest.mark.django_db(transaction=True)
def test_also_when_two_take_it_at_once(technician):
    def add():
        return save_customer(technician, Customer(name="Example Mill", external_id="C-1"))

    refusals = [outcome for outcome in at_once(add, add, add) if isinstance(outcome, InputError)]
    assert [refusal.problems[0].field for refusal in refusals] == ["external_id"] * 2


def test_customers_are_for_staff_only(client_of, customer, customer_user):
    for path in ("/customers/", customer.get_absolute_url(), customer_user.get_absolute_url()):
        assert client_of(customer_user).get(path).status_code == 403
    with pytest.raises(RefusedError):
        save_customer(customer_user, customer)


def test_search_and_paging(client_of, technician):
    Customer.objects.bulk_create(Customer(name=f"Example Mill {n:02}") for n in range(51))
    make_customer(name="Example Dairy", address="3 Sample Quay", external_id="C-7")

    def names(**query):
        page = client_of(technician).get("/customers/", query).context["page"]
        return [customer.name for customer in page.rows]

    assert names(q="quay dairy") == names(q="c-7") == ["Example Dairy"]
    assert len(names(q="mill")) == 50
    assert names(q="mill", page=2) == ["Example Mill 50"]
    assert names(q="%\0") == []


def test_the_page_shows_this_customers_work(client_of, technician, customer, customer_user):
    for owner, serial in [(customer, "OURS-1"), (make_customer(name="Example Mill"), "THEIRS-1")]:
        package = make_package(owner, serial_number=serial)
        Test.objects.create(customer=owner, package=package, created_by=technician)

    page = client_of(technician).get(customer.get_absolute_url()).text
    assert customer.packages.get().get_absolute_url() in page
    assert customer.tests.get().get_absolute_url() in page
    assert customer_user.email in page
    assert f"/packages/new/?customer={customer.pk}" in page
    assert "THEIRS-1" not in page


@pytest.mark.parametrize(
    "name", ["Example Müller Works", "example muller works, Inc.", "Example Müler Works GmbH"]
)
def test_a_like_name_is_added_only_on_purpose(name, client_of, technician):
    staff = client_of(technician)
    staff.post("/customers/new/", {"name": "Example Müller Works"})
    assert (
        "The lab has “Example Müller Works”" in staff.post("/customers/new/", {"name": name}).text
    )
    assert Customer.objects.count() == 1
    staff.post("/customers/new/", {"name": name, "another_customer": "on"})
    assert Customer.objects.count() == 2


def test_other_names_raise_no_warning(client_of, technician):
    names = ["Example Works Plant 1", "Example Works Plant 2", "Example Water", "Example Wharf"]
    for name in names:
        assert client_of(technician).post("/customers/new/", {"name": name}).status_code == 302


def test_only_an_unused_customer_is_deleted(client_of, technician, lab, draft):
    staff, twin = client_of(technician), Customer.objects.create(name="Example Twin")
    for customer, offered in ((draft.customer, False), (twin, True)):
        assert ("Delete this customer" in staff.get(customer.get_absolute_url()).text) is offered
        staff.post(f"{customer.get_absolute_url()}delete/")
    assert list(Customer.objects.all()) == [draft.customer]
    assert history.events_of(lab).first().changes == [["name", "Example Twin", ""]]
