"""The steps that a guarantee and a run have in common. A tag is the subscript: g, te, dr."""

from calculations.air import DRY_GAS_CONSTANT, HumidAir, saturation_pressure
from calculations.bl300.machine import Package, isentropic_work
from calculations.bl300.model import Duty
from calculations.units import Kind
from calculations.working import Sheet


class Tagged:
    """A sheet on which `@` in a symbol stands for one state's subscript."""

    def __init__(self, sheet: Sheet, tag: str) -> None:
        self.sheet, self.tag = sheet, tag

    def let(self, symbol: str, value: float, kind: Kind = Kind.NUMBER) -> None:
        self.sheet.let(symbol.replace("@", self.tag), value, kind)

    def step(
        self, title: str, equation: str, value: float, kind: Kind = Kind.NUMBER, clause: str = ""
    ) -> None:
        self.sheet.step(title, equation.replace("@", self.tag), value, kind, clause)


def let_duty(on: Tagged, duty: Duty) -> None:
    air = duty.inlet
    for symbol, value, kind in (
        ("p_{1,@}", air.pressure, Kind.PRESSURE),
        ("T_{1,@}", air.temperature, Kind.TEMPERATURE),
        ("φ_{@}", air.relative_humidity, Kind.PERCENT),
        ("x_{@}", air.vapour_content, Kind.NUMBER),
        ("κ_{@}", air.kappa, Kind.NUMBER),
        ("R_{@}", air.gas_constant, Kind.GAS_CONSTANT),
        ("ρ_{@}", air.density, Kind.DENSITY),
        ("p_{2,@}", duty.outlet_pressure, Kind.PRESSURE),
        ("q_{@}", duty.flow, Kind.FLOW),
        ("q_{m,@}", duty.mass_flow, Kind.MASS_FLOW),
        ("P_{@}", duty.power, Kind.POWER),
        ("n_{@}", duty.speed, Kind.SPEED),
    ):
        on.let(symbol, value, kind)


def air_steps(on: Tagged, air: HumidAir) -> None:
    if air.vapour_content:
        _humidity_steps(on, air)
    else:
        on.step("Isentropic exponent", "κ_{@} = that of dry air", air.kappa, clause="4.4.4")
        constant = "R_{@} = that of dry air"
        on.step("Gas constant", constant, air.gas_constant, Kind.GAS_CONSTANT, "4.4.5")
    density = "ρ_{@} = <p_{1,@}> / (<R_{@}> × <T_{1,@}>)"
    on.step("Inlet density", density, air.density, Kind.DENSITY, "4.4.8")


def _humidity_steps(on: Tagged, air: HumidAir) -> None:
    on.let("R_{air}", DRY_GAS_CONSTANT, Kind.GAS_CONSTANT)
    saturation = saturation_pressure(air.temperature)
    pressure = Kind.PRESSURE_DIFFERENCE
    on.step("Saturation pressure", "p_{sat,@} = p_{sat}(<T_{1,@}>)", saturation, pressure, "4.4.1")
    vapour = "p_{v,@} = <φ_{@}> × <p_{sat,@}>"
    on.step("Vapour pressure", vapour, air.vapour_pressure, pressure, "4.4.1")
    content = "x_{@} = 0.622 × <p_{v,@}> / (<p_{1,@}> − <p_{v,@}>)"
    on.step("Vapour content", content, air.vapour_content, clause="4.4.2")
    on.step("Isentropic exponent", "κ_{@} = 1.4 × (1 − 0.11 × <x_{@}>)", air.kappa, clause="4.4.4")
    constant = "R_{@} = <R_{air}> × (1 + 0.608 × <x_{@}> / (1 + <x_{@}>))"
    on.step("Gas constant", constant, air.gas_constant, Kind.GAS_CONSTANT, "4.4.5")


_INTERNAL = "<κ_{@}> / (<κ_{@}> − 1) × (<v_i>^{<κ_{@}> − 1} / <κ_{@}> − 1)"


def work_symbol(package: Package, tag: str) -> str:
    return f"y_{{{'s' if package.dynamic else 'comb'},{tag}}}"


def work_steps(on: Tagged, package: Package, duty: Duty) -> None:
    on.step(
        "Isentropic work",
        "y_{s,@} = <κ_{@}> / (<κ_{@}> − 1) × <R_{@}> × <T_{1,@}> "
        "× ((<p_{2,@}> / <p_{1,@}>)^{(<κ_{@}> − 1) / <κ_{@}>} − 1)",
        isentropic_work(duty.inlet, duty.outlet_pressure),
        Kind.SPECIFIC_WORK,
        "4.4.6.1",
    )
    if not package.dynamic:
        on.let("v_i", package.volume_ratio)
        on.step(
            "Combined work",
            "y_{comb,@} = <R_{@}> × <T_{1,@}> × (<p_{2,@}> / <p_{1,@}> / <v_i> + "
            + _INTERNAL
            + ")",
            package.work(duty.inlet, duty.outlet_pressure),
            Kind.SPECIFIC_WORK,
            "4.4.6.3",
        )


def pressure_formula(package: Package, work: str) -> str:
    """The outlet pressure at which the tagged air takes the given work."""
    reduced = work + " / (<R_{@}> × <T_{1,@}>)"
    if package.dynamic:
        exponent = "^{<κ_{@}> / (<κ_{@}> − 1)}"
        return "<p_{1,@}> × (1 + (<κ_{@}> − 1) / <κ_{@}> × " + reduced + ")" + exponent
    return "<p_{1,@}> × <v_i> × (" + reduced + " − " + _INTERNAL + ")"


def performance_steps(on: Tagged, package: Package, duty: Duty) -> None:
    work_steps(on, package, duty)
    energy = "e_{@} = <P_{@}> / <q_{@}>"
    on.step("Specific energy", energy, duty.specific_energy, Kind.SPECIFIC_ENERGY, "4.4.9")
    on.step(
        "Package isentropic efficiency",
        "η_{@} = <y_{s,@}> × <q_{m,@}> / <P_{@}>",
        duty.isentropic_efficiency,
        Kind.PERCENT,
        "4.4.3",
    )
    if package.impeller_diameter and (tip_speed := package.tip_speed(duty.speed)):
        on.let("D", package.impeller_diameter, Kind.LENGTH)
        on.step("Tip speed", "u_{@} = π × <D> × <n_{@}>", tip_speed, Kind.VELOCITY, "4.4.10")
        mach = "Ma_{@} = <u_{@}> / √(<κ_{@}> × <R_{@}> × <T_{1,@}>)"
        on.step("Mach number", mach, tip_speed / duty.inlet.speed_of_sound, clause="4.4.13")
