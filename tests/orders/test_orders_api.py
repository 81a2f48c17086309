import pytest

from blowerlab.equipment.models import Package
from tests.api.calling import client_with_token
from tests.orders.contract import SUMMER_PEAK


@pytest.fixture
def erp(administrator):
    return client_with_token(administrator, can_write=True)


@pytest.fixture
def body(customer):
    return {
        **{"customer": str(customer.pk), "number": "PO 4711", "maker": "Example", "model": "EX 1"},
        "machine": {"kind": "dynamic", "variable_speed": True, "impeller_diameter": "10 in"},
        "schedule": [{"name": "Peak", "guarantee": SUMMER_PEAK, "weight": "100 %"}],
        "serial_numbers": ["A-1", "A-2"],
    }


def test_an_order_sent_twice_makes_its_units_once(erp, body):
    first, second = erp.post("orders/", body), erp.post("orders/", body)
    assert (first.status_code, second.status_code, Package.objects.count()) == (201, 200, 2)
    (order,) = erp.read("orders/?number=PO 4711")["results"]
    assert [unit["serial_number"] for unit in order["units"]] == ["A-1", "A-2"]
    (test,) = order["units"][0]["tests"]
    assert (test["status"], test["verdict"]) == ("draft", "incomplete")
    assert erp.read(f"tests/{test['id']}/")["points"][0]["name"] == "Peak"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"machine": {"kind": "dynamic"}}, "speed"),
        ({"machine": {"kind": "positive_displacement"}}, "volume_ratio"),
        ({"serial_numbers": ["A-1", "A-1"]}, "twice"),
        ({"checklist": "all"}, "checklist"),
        ({"schedule": [{"guarantee": SUMMER_PEAK, "weight": 0}]}, "weight"),
    ],
)
def test_a_faulty_order_stores_nothing(erp, body, change, words):
    answer = erp.post("orders/", {**body, **change})
    assert 400 <= answer.status_code < 500
    assert words in answer.text
    assert not Package.objects.exists()
