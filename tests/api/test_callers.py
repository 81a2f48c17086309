"""What each token and each browser may see and do. Every route is tried in tests/test_access.py."""

from datetime import date

import pytest

from blowerlab.accounts.models import ApiToken, Lab, User
from blowerlab.accounts.tokens import revoke_token
from blowerlab.equipment.models import Package
from reports import review
from tests import factories
from tests.api.calling import ApiClient, client_with_token, new_package, problem
from tests.reports.issuing import approve_test, issue_test, run_job

PARTS = ("", "result/", "test-file/", "points/")


def browser_of(user):
    client = ApiClient(enforce_csrf_checks=True)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


@pytest.mark.parametrize(
    "end",
    [
        lambda token: revoke_token(token.owner, token),
        lambda token: ApiToken.objects.update(expires_on=date(2020, 1, 1)),
        lambda token: User.objects.update(is_active=False),
    ],
    ids=["revoked", "expired", "owner deactivated"],
)
def test_a_token_stops_working_at_once(erp, end):
    assert erp.read("me/")["can_write"] is True
    assert ApiToken.objects.get().last_used_at
    end(erp.token)
    response = erp.get("me/")
    assert list(problem(response, 401, "unauthenticated")) == ["Authorization"]
    assert response["WWW-Authenticate"] == "Bearer"


def test_a_token_opens_no_page(erp):
    assert erp.get("/tests/").status_code == 302


def test_a_lab_that_is_not_set_up_gives_the_apis_own_refusal(db):
    problem(ApiClient().get("tests/"), 401, "unauthenticated")


def test_a_browser_writes_only_with_its_csrf_token(technician):
    browser = browser_of(technician)
    problem(browser.post("customers/", {"name": "Example Mill"}), 403, "forbidden")
    browser.get("/settings/")
    proof = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    browser.create("customers/", {"name": "Example Mill"}, headers=proof)


def test_a_reviewer_who_owes_a_second_factor_cannot_use_the_api_instead(reviewer):
    Lab.objects.update(require_second_factor=True)
    problem(browser_of(reviewer).get("tests/"), 403, "forbidden")


def test_no_list_shows_a_customer_anything_of_anothers(
    administrator, tied, customer_user, technician, reviewer
):
    other = factories.make_customer(name="Other Works")
    theirs = factories.make_test(technician, other, serial_number="THEIRS")
    issue_test(theirs, reviewer, render=False)
    portal = browser_of(customer_user)
    for name in ("packages", "tests", "reports", "results"):
        assert tied.ids(f"{name}/") == tied.ids(f"{name}/", customer=other.pk) == []
    assert tied.ids("customers/") == [str(customer_user.customer_id)]
    for client in (tied, portal):
        assert client.read("changes/") == {"results": [], "cursor": "0", "next": None}
        assert b"THEIRS" not in client.get("results.csv").getvalue()
    assert b"THEIRS" not in portal.get(f"/exports/results.csv?customer={other.pk}").getvalue()
    assert (
        b"THEIRS" in client_with_token(administrator, customer=other).get("results.csv").getvalue()
    )


def test_a_tied_token_sees_a_test_only_while_it_is_issued(tied, draft, reviewer):
    def is_seen():
        statuses = {tied.get(f"tests/{draft.pk}/{part}").status_code for part in PARTS}
        assert statuses in ({200}, {404})
        assert bool(tied.ids("tests/", verdict="pass")) == (statuses == {200})
        return statuses == {200}

    assert not is_seen()
    [outline] = tied.read(f"packages/{draft.package_id}/")["tests"]
    assert set(outline) == {"id", "method", "status", "points"}
    report = approve_test(draft, reviewer)
    assert not is_seen()
    run_job(report)
    assert is_seen()
    draft.refresh_from_db()
    review.revise(reviewer, draft, "Test again.")
    assert not is_seen()
    assert tied.read(f"reports/{report.pk}/result/")["verdict"] == "pass"


def test_a_tied_token_orders_a_test_for_its_own_customer_only(tied, customer):
    body = new_package(customer)
    del body["customer"]
    assert tied.create("packages/", body)["customer"] == str(customer.pk)
    for stranger in (factories.make_customer().pk, tied.token.pk):
        response = tied.post("packages/", {**body, "customer": str(stranger)})
        assert list(problem(response, 403, "forbidden")) == ["customer"]
    response = tied.post("packages/", {**body, "checklist": factories.full_checklist()})
    assert list(problem(response, 403, "forbidden")) == ["checklist"]
    assert Package.objects.count() == 1


def test_anothers_external_id_or_key_gives_a_tied_token_nothing_of_theirs(tied, erp, customer):
    key = {"Idempotency-Key": "1"}
    theirs = erp.create(
        "packages/", new_package(factories.make_customer(), external_id="7"), headers=key
    )
    response = tied.post("packages/", new_package(customer, external_id="7"))
    problem(response, 409, "id_in_use")
    assert theirs["id"] not in response.text
    assert tied.create("packages/", new_package(customer), headers=key)["id"] != theirs["id"]
