"""What edition 2 of the rules and a contract ask of the equipment's pages."""

from django.urls import reverse

from blowerlab.core.history import events_of
from blowerlab.equipment.channels import channels_of
from blowerlab.equipment.instruments import save_instrument
from blowerlab.equipment.models import Instrument, Stand
from blowerlab.equipment.stands import save_stand
from tests import factories
from tests.equipment.builders import ORIFICE, OUTLET, make_instrument, post, refused_at

LOSS = {
    "process_air_filter_status": "accounted",
    "process_air_filter_value": "0.2",
    "process_air_filter_value_unit": "psi",
    "process_air_filter_at_flow": "3000",
    "process_air_filter_at_flow_unit": "scfm",
}


def test_the_scope_is_asked_once_for_a_model(staff, package):
    assert "within_scope" not in package.as_test_file()
    post(staff, reverse("equipment:edit-package", args=[package.pk]), within_scope="False")
    package.refresh_from_db()
    assert package.as_test_file()["within_scope"] is False
    copy = staff.get(reverse("equipment:new-package"), {"copy": package.pk})
    assert 'name="within_scope" value="False" id="id_within_scope_1" checked' in copy.text


def test_a_loss_holds_at_a_flow(staff, package):
    page = post(staff, reverse("equipment:checklist", args=[package.pk]), **LOSS)
    assert "at 3000\xa0scfm" in staff.get(page.url).text
    [stored] = staff.get(f"/api/v1/packages/{package.pk}/").json()["checklist"][:1]
    assert stored["at_flow"] == {"value": 3000, "unit": "scfm"}


def test_a_checklist_changes_after_readings_only_with_a_reason(staff, draft):
    address = reverse("equipment:checklist", args=[draft.package.pk])
    assert "reason" in post(staff, address, **LOSS).context["form"].errors
    assert post(staff, address, **LOSS, reason="The filter was late").status_code == 302
    assert events_of(draft.package).first().action.endswith("The filter was late")
    [qualified] = [
        one
        for one in staff.get(draft.get_absolute_url()).context["result"]["points"][0][
            "qualifications"
        ]
        if one["id"] == "guarantee_changed"
    ]
    assert "The filter was late" in qualified["message"]


def test_no_reason_is_asked_before_readings(staff, package):
    assert 'name="reason"' not in staff.get(reverse("equipment:checklist", args=[package.pk])).text


def test_a_meter_keeps_the_uncertainties_of_its_bores(staff, technician):
    stand = save_stand(technician, Stand(name="A", piping={"outlet": OUTLET}, meter=ORIFICE))
    typed = {"meter_bore_uncertainty": "0.05", "meter_pipe_uncertainty": "0.4"}
    typed |= {f"{name}_unit": "mm" for name in typed}
    post(staff, reverse("equipment:edit-stand", args=[stand.pk]), **typed)
    meter = Stand.objects.get().meter
    assert (meter["bore_uncertainty"], meter["pipe_uncertainty"]) == ("0.05 mm", "0.4 mm")


def test_a_new_stand_reads_the_voltage(staff, technician):
    stand = save_stand(technician, Stand(name="A"))
    post(staff, reverse("equipment:channels", args=[stand.pk]))
    assert "voltage" in {one.quantity for one in channels_of(stand)}


def test_both_parts_of_an_accuracy_follow_the_number_format(client_of, lab):
    staff = client_of(factories.make_user("technician", decimal_mark=","))
    typed = {"tag": "DP-1", "name": "Example cell", "accuracy": "0,1 % + 0,125 inH2O"}
    staff.post(reverse("equipment:new-instrument"), typed)
    assert Instrument.objects.get().accuracy == "0.1 % + 0.125 inH2O"


def test_an_instrument_must_still_suit_the_finished_point_that_kept_it(technician, draft):
    gauge = make_instrument()
    draft.points.get().kept.create(instrument=gauge, measures=["outlet_pressure"])
    gauge.accuracy = "0.3 degC"
    with refused_at("", "reads the outlet pressure"):
        save_instrument(technician, gauge)
