"""The working of a guarantee: its air, its flow's conversion and the checklist's corrections."""

from calculations.air import STANDARD_AIR, StandardAir
from calculations.bl300.point import Point
from calculations.bl300.working.states import (
    Tagged,
    air_steps,
    let_duty,
    performance_steps,
    work_steps,
    work_symbol,
)
from calculations.units import Kind, System
from calculations.working import Sheet, Step

ADAPTED = "g′"


def write_guarantee(sheet: Sheet, point: Point) -> None:
    sheet.section = "Guarantee"
    on, duty = Tagged(sheet, "g"), point.guarantee.duty
    let_duty(on, duty)
    air_steps(on, duty.inlet)
    _write_guaranteed_flow(on, point)
    on.step("Mass flow", "q_{m,g} = <q_{g}> × <ρ_{g}>", duty.mass_flow, Kind.MASS_FLOW, "4.4.8")
    performance_steps(on, point.setup.package, duty)
    if point.setup.checklist.corrects:
        write_adaptation(sheet, point)
        _write_adapted_work(Tagged(sheet, ADAPTED), point)


def _write_adapted_work(on: Tagged, point: Point) -> None:
    checklist, package, target = point.setup.checklist, point.setup.package, point.target
    if checklist.inlet_loss or checklist.outlet_loss:
        work_steps(on, package, target)
    else:
        work = package.work(target.inlet, target.outlet_pressure)
        on.let(work_symbol(package, ADAPTED), work, Kind.SPECIFIC_WORK)


def _write_guaranteed_flow(on: Tagged, point: Point) -> None:
    one = point.guarantee
    write_conversion(on, one.stated["flow"], one.flow_reference, one.duty.flow, one.standard_air)


def write_conversion(
    on: Tagged, stated: float, reference: str, flow: float, standard: StandardAir | None = None
) -> None:
    if reference == "inlet":
        return
    standard = standard or STANDARD_AIR[reference]
    air = standard.air
    on.let("q_{ref}", stated, Kind.FLOW)
    on.let("ρ_{ref}", air.density, Kind.DENSITY)
    on.let("x_{ref}", air.vapour_content)
    on.step(
        f"Inlet flow from {reference} flow ({standard.words}), keeping the mass of dry air",
        "q_{@} = <q_{ref}> × (<ρ_{ref}> / (1 + <x_{ref}>)) / (<ρ_{@}> / (1 + <x_{@}>))",
        flow,
        Kind.FLOW,
        "4.4.8",
    )


def write_adaptation(sheet: Sheet, point: Point) -> None:
    sheet.section = "Guarantee adapted to the package on the stand"
    checklist, target, loss = point.setup.checklist, point.target, Kind.PRESSURE_DIFFERENCE
    values = checklist.values
    _total(sheet, "Inlet losses", "ΣΔp_{in}", values("inlet_loss"), checklist.inlet_loss, loss)
    _total(sheet, "Outlet losses", "ΣΔp_{out}", values("outlet_loss"), checklist.outlet_loss, loss)
    _total(sheet, "Drive train", "Πη", values("efficiency"), checklist.efficiency, Kind.PERCENT)
    _total(sheet, "Ancillaries", "ΣP", values("power"), checklist.power, Kind.POWER)
    on = Tagged(sheet, ADAPTED)
    let_duty(on, target)
    inlet, pressure = target.inlet, Kind.PRESSURE
    if checklist.inlet_loss:
        equation = "p_{1,@} = <p_{1,g}> − <ΣΔp_{in}>"
        on.step("Inlet pressure", equation, inlet.pressure, pressure, "5.3")
        equation = "ρ_{@} = <ρ_{g}> × <p_{1,@}> / <p_{1,g}>"
        on.step("Inlet density", equation, inlet.density, Kind.DENSITY, "5.3")
        on.step("Inlet flow", "q_{@} = <q_{g}> × <ρ_{g}> / <ρ_{@}>", target.flow, Kind.FLOW, "5.3")
    if checklist.outlet_loss:
        equation = "p_{2,@} = <p_{2,g}> + <ΣΔp_{out}>"
        on.step("Outlet pressure", equation, target.outlet_pressure, pressure, "5.3")


def _total(
    sheet: Sheet, title: str, symbol: str, terms: list[float], value: float, kind: Kind
) -> None:
    sheet.let(symbol, value, kind)
    if terms:
        name, operator = ("product", " × ") if kind is Kind.PERCENT else ("sum", " + ")
        numbers = operator.join(sheet.text(term, kind) for term in terms)
        formula, result = f"{name} of the items accounted for", sheet.text(value, kind)
        sheet.steps.append(Step(title, symbol, formula, numbers, result, "5.3", sheet.section))


def write_referral(sheet: Sheet, point: Point) -> None:
    """From the package on the stand back to the whole package."""
    assert point.correction is not None
    sheet.section = "Result referred to the whole package"
    stand, duty = point.correction.on_stand, point.correction.corrected
    power = point.correction.power_at_guarantee_flow
    sheet.let("q_{co′}", stand.flow, Kind.FLOW)
    sheet.let("p_{2,co′}", stand.outlet_pressure, Kind.PRESSURE)
    sheet.let("P_{co,g′}", point.correction.drive_power, Kind.POWER)
    sheet.let("q_{co}", duty.flow, Kind.FLOW)
    sheet.let("p_{2,co}", duty.outlet_pressure, Kind.PRESSURE)
    sheet.let("P_{co,g}", power, Kind.POWER)
    # A step that would change nothing is left out.
    checklist = point.setup.checklist
    if checklist.inlet_loss:
        equation = "q_{co} = <q_{co′}> × <ρ_{g′}> / <ρ_{g}>"
        sheet.step("Inlet flow", equation, duty.flow, Kind.FLOW, "5.3")
    if checklist.outlet_loss:
        equation = "p_{2,co} = <p_{2,co′}> − <ΣΔp_{out}>"
        sheet.step("Outlet pressure", equation, duty.outlet_pressure, Kind.PRESSURE, "5.3")
    drive = " / <Πη>" if checklist.efficiency != 1 else ""
    ancillaries = " + <ΣP>" if checklist.power else ""
    if drive or ancillaries:
        equation = "P_{co,g} = <P_{co,g′}>" + drive + ancillaries
        sheet.step("Power at the guarantee's flow", equation, power, Kind.POWER, "5.3")
    equation = "e_{co} = <P_{co,g}> / <q_{g}>"
    sheet.step("Specific energy", equation, duty.specific_energy, Kind.SPECIFIC_ENERGY, "5.3")


def _sheet_for(point: Point, units: System) -> Tagged:
    on = Tagged(Sheet(units), "g")
    let_duty(on, point.guarantee.duty)
    return on


def conversion_steps(point: Point, units: System) -> list[Step]:
    """How a guarantee in scfm or Nm³/h became inlet flow."""
    if point.guarantee.flow_reference == "inlet":
        return []
    on = _sheet_for(point, units)
    _write_guaranteed_flow(on, point)
    return on.sheet.steps


def checklist_steps(point: Point, units: System) -> list[Step]:
    """The correction calculations that go with the checklist (5.3)."""
    if not point.setup.checklist.corrects:
        return []
    sheet = _sheet_for(point, units).sheet
    write_adaptation(sheet, point)
    if point.correction:
        write_referral(sheet, point)
    return sheet.steps
