"""One point of a throttle sweep, step by step. 1 is the suction, 2 the delivery, 0 stagnation."""

from calculations.characteristic import GAS_CONSTANT, KAPPA, SPECIFIC_HEAT, Point, Rig, Station
from calculations.sweep import Curve
from calculations.units import Kind
from calculations.working import Sheet

RISE = Kind.PRESSURE_DIFFERENCE
IDEAL_RISE = "ΔT_s = <T_{01}> × ((1 + <Δp_0> / <p_{01}>)^{(<k> − 1) / <k>} − 1)"


def write_point(sheet: Sheet, point: Point, rig: Rig) -> None:
    _given(sheet, point, rig)
    sheet.step("Inlet density", "ρ_1 = <p_1> / (<R> × <T_1>)", point.inlet.density, Kind.DENSITY)
    flow = "Q = <C_d> × π/4 × (<D_{orifice}>)^{2} × √(2 × <Δp_{orifice}> / <ρ_1>)"
    sheet.step("Flow", flow, point.flow, Kind.VOLUME_FLOW)
    suction = "V_1 = <Q> / (π/4 × (<D_1>)^{2})"
    sheet.step("Suction velocity", suction, point.inlet.velocity, Kind.VELOCITY)
    if point.form == "compressible":
        _compressible(sheet, point)
    else:
        _incompressible(sheet, point)
    if point.reading.torque:
        sheet.let("τ", point.reading.torque, Kind.TORQUE)
        sheet.step("Brake power", "P = 2 × π × <N> × <τ>", point.reading.power, Kind.POWER)
    sheet.step("Overall efficiency", "η_o = <P_s> / <P>", point.overall_efficiency, Kind.PERCENT)
    if point.thermodynamic_efficiency is not None:
        equation = "η_c = <ΔT_s> / (<T_{02}> − <T_{01}>)"
        efficiency = point.thermodynamic_efficiency
        sheet.step("Thermodynamic efficiency", equation, efficiency, Kind.PERCENT)


def write_scaling(sheet: Sheet, point: Point, curve: Curve) -> None:
    """Follows `write_point`. The subscript n marks the curve's speed and mean inlet density."""
    sheet.let("N_n", curve.speed, Kind.SPEED)
    sheet.let("ρ_n", curve.density, Kind.DENSITY)
    scaled = curve.scale(point)
    sheet.step("Flow on the curve", "Q_n = <Q> × <N_n> / <N>", scaled.flow, Kind.VOLUME_FLOW)
    rise = "Δp_{0n} = <Δp_0> × (<N_n> / <N>)^{2} × <ρ_n> / <ρ_1>"
    sheet.step("Pressure rise on the curve", rise, scaled.total_pressure_rise, RISE)
    power = "P_n = <P> × (<N_n> / <N>)^{3} × <ρ_n> / <ρ_1>"
    sheet.step("Brake power on the curve", power, scaled.power, Kind.POWER)


def _given(sheet: Sheet, point: Point, rig: Rig) -> None:
    reading = point.reading
    for symbol, value, kind in (
        ("R", GAS_CONSTANT, Kind.GAS_CONSTANT),
        ("c_p", SPECIFIC_HEAT, Kind.GAS_CONSTANT),
        ("k", KAPPA, Kind.NUMBER),
        ("C_d", rig.discharge_coefficient, Kind.NUMBER),
        ("D_{orifice}", rig.orifice_diameter, Kind.LENGTH),
        ("D_1", rig.suction_diameter, Kind.LENGTH),
        ("D_2", rig.delivery_diameter, Kind.LENGTH),
        ("N", reading.speed, Kind.SPEED),
        ("P", reading.power, Kind.POWER),
        ("p_1", reading.inlet_pressure, Kind.PRESSURE),
        ("T_1", reading.inlet_temperature, Kind.TEMPERATURE),
        ("T_2", point.outlet.temperature, Kind.TEMPERATURE),
        ("Δp_{orifice}", reading.meter_differential, RISE),
        ("Δp", reading.static_pressure_rise, RISE),
    ):
        sheet.let(symbol, value, kind)


def _incompressible(sheet: Sheet, point: Point) -> None:
    delivery = "V_2 = <Q> / (π/4 × (<D_2>)^{2})"
    sheet.step("Delivery velocity", delivery, point.outlet.velocity, Kind.VELOCITY)
    rise = "Δp_0 = <Δp> + <ρ_1> / 2 × ((<V_2>)^{2} − (<V_1>)^{2})"
    sheet.step("Stagnation pressure rise", rise, point.total_pressure_rise, RISE)
    sheet.step("Ideal power", "P_s = <Q> × <Δp_0>", point.ideal_power, Kind.POWER)
    if point.thermodynamic_efficiency is not None:
        _stagnation(sheet, "Suction", 1, point.inlet)
        _stagnation(sheet, "Delivery", 2, point.outlet, pressure=False)
        _ideal_rise(sheet, point)


def _compressible(sheet: Sheet, point: Point) -> None:
    outlet = point.outlet
    sheet.step("Mass flow", "q_m = <ρ_1> × <Q>", point.mass_flow, Kind.MASS_FLOW)
    sheet.step("Outlet pressure", "p_2 = <p_1> + <Δp>", outlet.pressure, Kind.PRESSURE)
    if point.reading.outlet_temperature is None:
        ideal = "T_2 = <T_1> × (<p_2> / <p_1>)^{(<k> − 1) / <k>}"
        sheet.step("Outlet temperature, if loss-free", ideal, outlet.temperature, Kind.TEMPERATURE)
    sheet.step("Outlet density", "ρ_2 = <p_2> / (<R> × <T_2>)", outlet.density, Kind.DENSITY)
    delivery = "V_2 = <q_m> / (<ρ_2> × π/4 × (<D_2>)^{2})"
    sheet.step("Delivery velocity", delivery, outlet.velocity, Kind.VELOCITY)
    _stagnation(sheet, "Suction", 1, point.inlet)
    _stagnation(sheet, "Delivery", 2, outlet)
    rise = "Δp_0 = <p_{02}> − <p_{01}>"
    sheet.step("Stagnation pressure rise", rise, point.total_pressure_rise, RISE)
    _ideal_rise(sheet, point)
    sheet.step("Ideal power", "P_s = <q_m> × <c_p> × <ΔT_s>", point.ideal_power, Kind.POWER)


def _ideal_rise(sheet: Sheet, point: Point) -> None:
    rise = point.ideal_temperature_rise
    sheet.step("Ideal temperature rise", IDEAL_RISE, rise, Kind.TEMPERATURE)


def _stagnation(sheet: Sheet, pipe: str, n: int, air: Station, *, pressure: bool = True) -> None:
    sheet.step(f"{pipe} Mach number", f"M_{n} = <V_{n}> / √(<k> × <R> × <T_{n}>)", air.mach)
    equation = f"T_{{0{n}}} = <T_{n}> × (1 + (<k> − 1) / 2 × <M_{n}>^{{2}})"
    sheet.step(f"{pipe} stagnation temperature", equation, air.total_temperature, Kind.TEMPERATURE)
    if pressure:
        equation = f"p_{{0{n}}} = <p_{n}> × (<T_{{0{n}}}> / <T_{n}>)^{{<k> / (<k> − 1)}}"
        sheet.step(f"{pipe} stagnation pressure", equation, air.total_pressure, Kind.PRESSURE)
