import pytest

from blowerlab.core.errors import RefusedError
from blowerlab.core.forms import errors_shown_on
from blowerlab.core.history import events_of
from blowerlab.equipment.channels import (
    ChannelSpec,
    channel_labels,
    channels_of,
    default_channels,
    save_channels,
)
from blowerlab.equipment.forms.channels import ChannelsForm
from blowerlab.equipment.models import Stand
from tests.equipment.builders import (
    last_changes,
    make_instrument,
    make_test,
    refused_at,
    untouched,
)


@pytest.fixture(params=["stand", "test"])
def owner(request, technician, package):
    if request.param == "stand":
        return Stand.objects.create(name="Example stand")
    return make_test(technician, package)


def test_channels_are_stored_in_the_order_of_a_reading_set(technician, owner):
    gauge = make_instrument(range_high="30 psig")
    chosen = [
        ChannelSpec("speed", 0, "1/min"),
        ChannelSpec("outlet_pressure", 1, "barg"),
        ChannelSpec("outlet_pressure", 0, "psig", gauge),
    ]
    save_channels(technician, owner, chosen)
    stored = channels_of(owner)
    assert [(one.unit, one.instrument) for one in stored] == [
        ("psig", gauge),
        ("bar(g)", None),
        ("rpm", None),
    ]
    assert channel_labels(stored) == ["Outlet pressure 1", "Outlet pressure 2", "Speed"]


def test_only_a_change_enters_the_history(technician, owner):
    for unit in ("kW", "kW", "hp"):
        save_channels(technician, owner, [ChannelSpec("power", 0, unit)])
    assert events_of(owner).count() == 2
    assert last_changes(owner) == [["Package input power", "kW", "hp"]]


@pytest.mark.parametrize(
    ("chosen", "faulty"),
    [
        ([], ""),
        ([("colour", 0, "K")], "colour"),
        ([("speed", 0, "psi")], "speed.0.unit"),
        ([("outlet_pressure", 0, "psi")], "outlet_pressure.0.unit"),
        ([("speed", 1, "rpm")], "speed.probes"),
        ([("speed", 0, "rpm"), ("speed", 0, "rpm")], "speed.probes"),
        ([("inlet_pressure", 0, "psia"), ("inlet_pressure", 1, "psig")], "inlet_pressure.1.unit"),
        ([("flow", 0, "cfm"), ("flow", 1, "scfm")], "flow.1.unit"),
    ],
)
def test_faulty_channels_are_refused(technician, owner, chosen, faulty):
    with refused_at(faulty):
        save_channels(technician, owner, [ChannelSpec(*one) for one in chosen])


@pytest.mark.parametrize("fields", [{"accuracy": "0.3 degF"}, {"range_high": "500 kW"}])
def test_an_instrument_of_another_dimension_is_refused(technician, owner, fields):
    chosen = [ChannelSpec("outlet_pressure", 0, "psig", make_instrument(**fields))]
    with refused_at("outlet_pressure.0.instrument", "PT-1 cannot read the outlet pressure"):
        save_channels(technician, owner, chosen)


def test_the_power_analyser_may_read_the_voltage_too(technician, owner):
    analyser = make_instrument(range_high="500 kW")
    voltage = ChannelSpec("voltage", 0, "V", analyser)
    with refused_at("voltage.0.instrument"):
        save_channels(technician, owner, [voltage])
    save_channels(technician, owner, [voltage, ChannelSpec("power", 0, "kW", analyser)])
    assert owner.channels.filter(instrument=analyser).count() == 2


def test_a_customer_cannot_change_channels(customer_user, owner):
    with pytest.raises(RefusedError):
        save_channels(customer_user, owner, default_channels("si"))


def test_the_default_channels_follow_the_stand_and_the_package():
    plain = {one.quantity: one.unit for one in default_channels("us")}
    assert (plain["outlet_pressure"], plain["mass_flow"]) == ("psig", "lb/s")
    full = default_channels("si", metered=True, probes=2, voltage=True, liquid_cooled=True)
    labels = set(channel_labels(full))
    assert {"Meter differential", "Inlet pressure 2", "Supply voltage L3", "Coolant flow"} <= labels
    assert "Mass flow" not in labels


def test_an_untouched_form_gives_the_channels_back(technician, owner):
    chosen = default_channels("us", probes=9, voltage=True)
    chosen.append(ChannelSpec("speed", 1, "1/s", make_instrument(retired=True)))
    stored = save_channels(technician, owner, chosen)
    form = ChannelsForm(owner, untouched(ChannelsForm(owner)))
    assert form.is_valid()
    assert form.channels() == stored


def test_the_form_offers_what_suits_and_explains_what_does_not(technician, owner):
    thermometer = make_instrument("TT-1", accuracy="0.2 K", due_in=-1)
    blank = ChannelsForm(owner, defaults=default_channels("si"))
    assert "TT-1 Example transmitter (overdue)" in str(blank["inlet_temperature_0_instrument"])
    assert "TT-1" not in str(blank["speed_0_instrument"])

    form = ChannelsForm(owner, untouched(blank) | {"speed_0_instrument": str(thermometer.pk)})
    assert form.is_valid()
    with errors_shown_on(form):
        save_channels(technician, owner, form.channels())
    assert list(form.errors) == ["speed_0_instrument"]
    assert "selected>TT-1" in str(form["speed_0_instrument"])
