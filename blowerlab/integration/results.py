"""The schema of a result. It promises the fields that integrations need; a result holds more."""

from blowerlab.api.openapi.parts import (
    FLAG,
    INTEGER,
    NUMBER,
    QUANTITY,
    TEXT,
    Schema,
    choice,
    list_of,
    noted,
    nullable,
    record,
    ref,
)
from calculations.bl300.checks import CHECK_IDS
from calculations.bl300.result import VERDICTS

JUDGED = ("flow", "specific_energy", "outlet_pressure")


def _quantities(*names: str) -> dict[str, Schema]:
    return dict.fromkeys(names, QUANTITY)


def _of_method(method: str, description: str, **fields: Schema) -> Schema:
    return record(description, method=choice([method]), units=choice(["si", "us"]), **fields)


def _once_measured(name: str, description: str) -> Schema:
    return noted(nullable(ref(name)), f"{description} Null until the point has readings.")


METHODS = {
    "AcceptanceResult": _of_method(
        "bl300",
        "A test to ANSI/CAGI BL 300.",
        verdict=noted(choice(VERDICTS), "The first of these that any point has."),
        basis=choice(["reference", "published", "site"]),
        points=list_of(ref("PointResult")),
    ),
    "CharacteristicResult": _of_method(
        "characteristic",
        "Characteristic curves.",
        points=list_of(ref("SweepPointResult")),
        notes=list_of(TEXT),
    ),
    "FanConversionResult": _of_method(
        "fan_conversion",
        "A fan's curve, converted to another size, speed or gas.",
        points=list_of(ref("FanPointResult")),
        notes=list_of(TEXT),
    ),
    "ImpellerResult": _of_method(
        "impeller",
        "An impeller's design.",
        blades=INTEGER,
        loading_coefficient=NUMBER,
        specific_speed=NUMBER,
        **_quantities("hub_diameter", "shroud_diameter", "outlet_diameter", "outlet_width"),
        **_quantities("speed", "power", "inlet_flow"),
        **_quantities("isentropic_efficiency", "polytropic_efficiency"),
        notes=list_of(TEXT),
    ),
}

RESULTS = {
    "Result": {"oneOf": [ref(name) for name in METHODS], "description": "`method` says which."},
    **METHODS,
    "PointResult": record(
        name=TEXT,
        verdict=noted(choice(VERDICTS), "`invalid`: a check is violated with no agreed deviation."),
        two_speed=FLAG,
        guarantee=noted(ref("Duty"), "With absolute pressures and inlet volume flow."),
        measured=_once_measured("Duty", "The means of the sets that count."),
        setpoints=_once_measured("Setpoints", "Where the stand should have run."),
        corrected=_once_measured("Corrected", "At the guarantee's conditions."),
        deviations=_once_measured("Deviations", "Of corrected from guaranteed."),
        acceptance=list_of(ref("Acceptance")),
        checks=list_of(ref("Check")),
    ),
    "Duty": record(
        **_quantities("inlet_pressure", "inlet_temperature", "relative_humidity", "speed"),
        **_quantities(*JUDGED, "mass_flow", "power", "isentropic_efficiency"),
    ),
    "Setpoints": record(**_quantities("outlet_pressure", "speed")),
    "Corrected": record(
        **_quantities(*JUDGED, "power", "power_at_guarantee_flow", "isentropic_efficiency")
    ),
    "Deviations": record(**_quantities(*JUDGED)),
    "Acceptance": record(
        "One guaranteed quantity against its tolerance.",
        id=choice(JUDGED),
        guaranteed=QUANTITY,
        corrected=nullable(QUANTITY),
        deviation=noted(nullable(NUMBER), "In %, as are the limits."),
        lower=nullable(NUMBER),
        upper=nullable(NUMBER),
        contract=noted(FLAG, "Whether the limits are the contract's rather than Table 4's."),
        passed=nullable(FLAG),
    ),
    "Check": record(
        "One condition of a valid test.",
        id=choice(CHECK_IDS),
        clause=TEXT,
        status=choice(["ok", "violated", "not_applicable", "not_assessed"]),
        value=nullable(NUMBER),
        unit=noted(TEXT, "Of the value and the limits."),
        lower=nullable(NUMBER),
        upper=nullable(NUMBER),
        message=TEXT,
        agreed_deviation=nullable(ref("AgreedDeviationInput")),
    ),
    "SweepPointResult": record(
        **_quantities("speed", "flow", "mass_flow", "total_pressure_rise", "power"),
        overall_efficiency=nullable(QUANTITY),
    ),
    "FanPointResult": record(
        kp=NUMBER, kp_ratio=NUMBER, measured=ref("FanDuty"), converted=ref("FanDuty")
    ),
    "FanDuty": record(
        **_quantities("flow", "total_pressure", "power"),
        static_pressure=nullable(QUANTITY),
        total_efficiency=nullable(QUANTITY),
    ),
}
