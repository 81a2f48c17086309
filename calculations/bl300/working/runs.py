"""The working of a run, from its readings to its performance."""

from calculations.air import pipe_mach
from calculations.bl300.model import Setup
from calculations.bl300.runs import Run, Sample
from calculations.bl300.working.guarantee import write_conversion
from calculations.bl300.working.states import Tagged, air_steps, let_duty, performance_steps
from calculations.meters import MeterFlow
from calculations.units import Kind
from calculations.working import Sheet


def write_run(sheet: Sheet, run: Run, setup: Setup, tag: str, name: str) -> None:
    sheet.section = f"{name}: first reading set"
    _write_set(sheet, run.samples[0], setup)
    count = len(run.samples)
    sheet.section = f"{name}: mean of {count} reading sets" if count > 1 else name
    on = Tagged(sheet, tag)
    let_duty(on, run.duty)
    air_steps(on, run.duty.inlet)
    on.step("Inlet flow", "q_{@} = <q_{m,@}> / <ρ_{@}>", run.duty.flow, Kind.FLOW, "4.4.8")
    performance_steps(on, setup.package, run.duty)


def _write_set(sheet: Sheet, sample: Sample, setup: Setup) -> None:
    """What each set goes through before the sets are averaged."""
    reading, inlet = sample.reading, sample.inlet
    absolute = reading.absolute()
    for name, place in (("inlet", "1"), ("outlet", "2"), ("meter", "m")):
        if f"{name}_pressure" in reading.gauge and reading.values[f"{name}_pressure"]:
            sheet.let("p_{amb}", reading.barometer or 0.0, Kind.PRESSURE)
            sheet.let("p_{gauge}", reading.values[f"{name}_pressure"], Kind.PRESSURE_DIFFERENCE)
            equation = f"p_{place} = <p_{{amb}}> + <p_{{gauge}}>"
            value = absolute[f"{name}_pressure"]
            sheet.step(f"Absolute {name} pressure", equation, value, Kind.PRESSURE, "6.2")
    sheet.let("R", inlet.gas_constant, Kind.GAS_CONSTANT)
    sheet.let("κ", inlet.kappa)
    sheet.let("q_m", sample.values["mass_flow"], Kind.MASS_FLOW)
    if sample.metered:
        _write_meter(sheet, sample.metered)
    elif "flow" in reading.values:
        on = Tagged(sheet, "1")
        on.let("ρ_{@}", inlet.density, Kind.DENSITY)
        on.let("x_{@}", inlet.vapour_content)
        on.let("q_{@}", sample.values["flow"], Kind.FLOW)
        write_conversion(on, reading.values["flow"], reading.flow_reference, sample.values["flow"])
        mass_flow = sample.values["mass_flow"]
        on.step("Mass flow", "q_m = <q_{@}> × <ρ_{@}>", mass_flow, Kind.MASS_FLOW, "4.4.8")
    for side in ("inlet", "outlet"):
        if bore := setup.stand.static_bore(f"{side}_pressure"):
            _write_total_pressure(sheet, sample, side, bore)


def _write_total_pressure(sheet: Sheet, sample: Sample, side: str, bore: float) -> None:
    shown = sample.reading.absolute()
    static = sample.inlet.at(shown[f"{side}_pressure"], shown[f"{side}_temperature"])
    sheet.let("p", static.pressure, Kind.PRESSURE)
    sheet.let("T", static.temperature, Kind.TEMPERATURE)
    sheet.let("D", bore, Kind.LENGTH)
    mach = pipe_mach(static, sample.values["mass_flow"], bore)
    sheet.let("M", mach)
    sheet.step(
        f"Mach number in the {side} pipe",
        "M = <q_m> / (π/4 × (<D>)^{2} × <p>) "
        "× √(<R> × <T> / (<κ> × (1 + (<κ> − 1) / 2 × <M>^{2})))",
        mach,
        clause="6.2.1",
    )
    sheet.step(
        f"Total {side} pressure",
        "p_{total} = <p> × (1 + (<κ> − 1) / 2 × <M>^{2})^{<κ> / (<κ> − 1)}",
        sample.values[f"{side}_pressure"],
        Kind.PRESSURE,
        "6.2.1",
    )


def _write_meter(sheet: Sheet, flow: MeterFlow) -> None:
    meter = flow.meter
    standard = "ISO 9300" if meter.critical else "ISO 5167"
    sheet.let("d", meter.bore, Kind.LENGTH)
    sheet.let("p_m", flow.air.pressure, Kind.PRESSURE)
    sheet.let("T_m", flow.air.temperature, Kind.TEMPERATURE)
    sheet.let("Re", flow.reynolds)
    sheet.let("β", meter.beta)
    if meter.critical:
        coefficient = "0.9959 − 2.720 / √<Re>"
        function = "C_* = √(<κ> × (2 / (<κ> + 1))^{(<κ> + 1) / (<κ> − 1)})"
        sheet.step("Critical flow function", function, flow.flow_factor, clause=standard)
        equation = "q_m = <C> × π/4 × (<d>)^{2} × <C_*> × <p_m> / √(<R> × <T_m>)"
    else:
        coefficient = "C(<β>, <Re>)"
        sheet.let("Δp_m", flow.differential or 0.0, Kind.PRESSURE_DIFFERENCE)
        density = "ρ_m = <p_m> / (<R> × <T_m>)"
        sheet.step("Density at the meter", density, flow.air.density, Kind.DENSITY, standard)
        expansibility = "ε = ε(<β>, <Δp_m> / <p_m>, <κ>)"
        sheet.step("Expansibility", expansibility, flow.flow_factor, clause=standard)
        equation = "q_m = <C> × <ε> / √(1 − <β>^{4}) × π/4 × (<d>)^{2} × √(2 × <Δp_m> × <ρ_m>)"
    source = "from the meter's calibration" if meter.discharge_coefficient else coefficient
    sheet.step(
        "Discharge coefficient", f"C = {source}", flow.discharge_coefficient, clause=standard
    )
    sheet.step("Mass flow", equation, flow.mass_flow, Kind.MASS_FLOW, standard)
