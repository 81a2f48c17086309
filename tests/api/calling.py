"""A client of the API, and bodies to send with it."""

from django.test import Client

from blowerlab.accounts.tokens import create_token
from tests import factories

POINT = factories.case("bl300-example-1-dynamic")["points"][0]
GUARANTEE, READING = POINT["guarantee"], POINT["readings"][0]
NAMEPLATE = {"maker": "Example Blowers", "model": "EX 100", "kind": "dynamic"}


class ApiClient(Client):
    """Paths that do not start with a slash or a scheme are under /api/v1/. Bodies are JSON."""

    def generic(self, method, path, *arguments, **options):
        path = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        return super().generic(method, path, *arguments, **options)

    def post(self, path, data="", content_type="application/json", **options):
        return super().post(path, data, content_type, **options)

    def patch(self, path, data="", content_type="application/json", **options):
        return super().patch(path, data, content_type, **options)

    def read(self, path, **query):
        response = self.get(path, query or None)
        assert response.status_code == 200, response.content
        return response.json()

    def create(self, path, data, **options):
        response = self.post(path, data, **options)
        assert response.status_code == 201, response.content
        return response.json()

    def ids(self, path, **query):
        return [row["id"] for row in self.read(path, **query)["results"]]


def client_with_token(administrator, **options):
    token, secret = create_token(administrator, name="Example ERP", **options)
    client = ApiClient(headers={"Authorization": f"Bearer {secret}"}, enforce_csrf_checks=True)
    client.token, client.secret = token, secret
    return client


def new_package(customer, **fields):
    points = [{"name": "Design", "guarantee": GUARANTEE}]
    details = {"customer": str(customer.pk), "serial_number": "SN-1", "points": points}
    return {**NAMEPLATE, "impeller_diameter": "0.8333 ft", **details, **fields}


def readings_of(test):
    return f"tests/{test.pk}/points/{test.points.first().pk}/readings/"


def timed_sets(count, **changes):
    return [{**READING, "time": f"2026-03-13T10:{n:02}:00-05:00", **changes} for n in range(count)]


def problem(response, status, code):
    """Check that the response is this RFC 9457 problem. Returns its messages by field."""
    assert response.status_code == status, response.content
    assert response["Content-Type"] == "application/problem+json"
    body = response.json()
    assert (body["type"], body["status"], body["code"]) == ("about:blank", status, code)
    assert body["title"]
    assert body["detail"]
    return {error["field"]: error["detail"] for error in body["errors"]}
