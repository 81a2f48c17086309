import pytest

from blowerlab.core.errors import RefusedError, StaleError
from blowerlab.equipment.channels import ChannelSpec, default_channels
from blowerlab.equipment.findings import channel_gaps, meter_findings, tap_findings
from blowerlab.equipment.models import Stand
from blowerlab.equipment.stands import save_stand, save_stand_channels
from tests.equipment.builders import ORIFICE, OUTLET, last_changes, refused_at


def stand(meter=None, **piping):
    return Stand(name="Example stand", piping=piping, meter=meter)


def test_quantities_are_stored_as_text(technician):
    outlet = {"diameter": {"value": 8.5, "unit": "inches"}, "length": None}
    save_stand(technician, stand({**ORIFICE, "bore": "180,0 mm"}, inlet=None, outlet=outlet))
    assert Stand.objects.get().as_test_file() == {
        "stand": {"name": "Example stand", "outlet": {"diameter": "8.5 in"}},
        "meter": {**ORIFICE, "bore": "180.0 mm"},
    }


@pytest.mark.parametrize(
    ("faulty", "field"),
    [
        (stand(outlet={"pressure": "static"}), "outlet.diameter"),
        (stand(outlet={"length": "1 m", "pressure_tap": "2 m"}), "outlet.pressure_tap"),
        (stand(valves=[{"name": "Throttle", "place": "roof"}]), "valves.0.place"),
        (stand({**ORIFICE, "bore": "310 mm"}), "meter.bore"),
        (stand({**ORIFICE, "type": "venturi_nozzle"}), "meter.taps"),
    ],
)
def test_a_faulty_stand_names_its_field(technician, faulty, field):
    with refused_at(field):
        save_stand(technician, faulty)


def test_a_new_plate_is_recorded_and_a_stale_change_refused(technician, customer_user):
    saved = save_stand(technician, stand(ORIFICE))
    saved.meter = {**ORIFICE, "bore": "150 mm"}
    save_stand(technician, saved, version=1)
    assert last_changes(saved) == [["meter: bore", "180 mm", "150 mm"]]
    with pytest.raises(StaleError):
        save_stand(technician, saved, version=1)
    with pytest.raises(RefusedError):
        save_stand(customer_user, saved)


def test_changing_the_channels_raises_the_stands_version(technician):
    saved = save_stand(technician, stand())
    save_stand_channels(technician, saved, default_channels("si"), version=1)
    save_stand_channels(technician, saved, default_channels("si"), version=2)
    with pytest.raises(StaleError):
        save_stand_channels(technician, saved, default_channels("us"), version=1)
    assert Stand.objects.get().version == 2


def test_a_misplaced_tap_is_told_where_it_belongs():
    findings = tap_findings(stand(outlet={**OUTLET, "pressure_tap": "300 mm"}))
    assert [one.status for one in findings] == ["not_applicable"] * 2 + ["ok", "violated"]
    assert "It belongs at least 400 mm from the flange." in findings[3].message  # 2 D
    assert findings[3].message.endswith("is invalid, unless a deviation is agreed.")


def test_a_meter_outside_its_standard_is_flagged_unless_calibrated():
    wide = {**ORIFICE, "bore": "240 mm"}  # β = 0.8, where ISO 5167-2 ends at 0.75
    (miss,) = [one for one in meter_findings(stand(wide), "si") if one.status == "violated"]
    assert "0.1 to 0.75" in miss.message
    assert meter_findings(stand({**wide, "discharge_coefficient": 0.6}), "si") == []


@pytest.mark.parametrize("meter", [None, ORIFICE])
def test_the_usual_channels_leave_no_gap(meter):
    usual = default_channels("us", metered=bool(meter), probes=2)
    assert channel_gaps(stand(meter, inlet={}, outlet=OUTLET), usual) == []


def test_gaps_in_the_channels_are_named():
    missing, single = channel_gaps(stand(ORIFICE), [ChannelSpec("outlet_pressure", 0, "psig")])
    assert "barometric pressure" in missing
    assert "meter differential" in missing
    assert "One probe only for outlet pressure." in single
