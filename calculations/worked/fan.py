"""One point of a fan conversion, step by step. The subscript c marks the converted fan."""

from calculations.fan import Conversion, Fan, Ratios
from calculations.units import Kind
from calculations.working import Sheet

RISE = Kind.PRESSURE_DIFFERENCE


def write_conversion(sheet: Sheet, point: Conversion, baseline: Fan, target: Fan) -> None:
    _given(sheet, point, baseline, target)
    ratios = Ratios.between(baseline, target)
    sheet.step("Size ratio", "d = <D_c> / <D>", ratios.size)
    sheet.step("Speed ratio", "n = <N_c> / <N>", ratios.speed)
    sheet.step("Density ratio", "r = <ρ_c> / <ρ>", ratios.density)
    _compressibility(sheet, point, ratios)
    efficiency = "η_t = <Q> × <P_t> × <K_p> / <H>"
    sheet.step("Total efficiency", efficiency, point.measured.total_efficiency, Kind.PERCENT)

    converted, pressure = point.converted, "(<d> × <n>)^{2} × <r>"
    for title, equation, value, kind in (
        ("flow", "Q_c = <Q> × <d>^{3} × <n> × <k>", converted.flow, Kind.VOLUME_FLOW),
        ("total pressure", f"P_{{tc}} = <P_t> × {pressure} × <k>", converted.total_pressure, RISE),
        ("velocity pressure", f"P_{{vc}} = <P_v> × {pressure}", converted.velocity_pressure, RISE),
        ("static pressure", "P_{sc} = <P_{tc}> − <P_{vc}>", converted.static_pressure, RISE),
        ("power", "H_c = <H> × <d>^{5} × <n>^{3} × <r> × <k>", converted.power, Kind.POWER),
    ):
        sheet.step(f"Converted {title}", equation, value, kind)
    if converted.total_pressure:
        static = "η_{sc} = <η_t> × <P_{sc}> / <P_{tc}>"
        sheet.step("Converted static efficiency", static, converted.static_efficiency, Kind.PERCENT)


def _given(sheet: Sheet, point: Conversion, baseline: Fan, target: Fan) -> None:
    for tag, fan in (("", baseline), ("_c", target)):
        sheet.let(f"D{tag}", fan.diameter, Kind.LENGTH)
        sheet.let(f"N{tag}", fan.speed, Kind.SPEED)
        sheet.let(f"ρ{tag}", fan.density, Kind.DENSITY)
        sheet.let(f"γ{tag}", fan.heat_capacity_ratio)
    sheet.let("Q", point.measured.flow, Kind.VOLUME_FLOW)
    sheet.let("P_t", point.measured.total_pressure, RISE)
    sheet.let("P_v", point.measured.velocity_pressure, RISE)
    sheet.let("H", point.measured.power, Kind.POWER)
    for title, tag, fan, inlet in (
        ("Inlet pressure", "", baseline, point.measured.inlet_pressure),
        ("Converted inlet pressure", "c", target, point.converted.inlet_pressure),
    ):
        sheet.let(f"p_{{b{tag}}}", fan.barometric_pressure, Kind.PRESSURE)
        sheet.let(f"P_{{t1{tag}}}", inlet - fan.barometric_pressure, RISE)
        equation = f"p_{{1{tag}}} = <p_{{b{tag}}}> + <P_{{t1{tag}}}>"
        sheet.step(title, equation, inlet, Kind.PRESSURE)


def _compressibility(sheet: Sheet, point: Conversion, ratios: Ratios) -> None:
    if not point.compressions:
        low = "1, since <Q> × <P_t> / <H> ≤ (<γ> − 1) / <γ>"
        sheet.step("Compressibility coefficient", f"K_p = {low}", point.measured.kp)
        sheet.step("Compressibility ratio", f"k = {low}", point.kp_ratio)
        return
    here, there = point.compressions
    for title, equation, value in (
        ("Relative pressure rise", "x = <P_t> / <p_{1}>", here.x),
        ("Relative temperature rise", "z = (<γ> − 1) / <γ> × <H> / (<Q> × <p_{1}>)", here.z),
        ("Compressibility coefficient", "K_p = ln(1 + <x>) / <x> × <z> / ln(1 + <z>)", here.kp),
        ("Gas ratio", "g = (<γ> − 1) / <γ> × <γ_c> / (<γ_c> − 1)", ratios.gas),
        (
            "Converted temperature rise",
            "z_c = <z> × <p_{1}> / <p_{1c}> × (<d> × <n>)^{2} × <r> / <g>",
            there.z,
        ),
        (
            "Converted pressure rise",
            "x_c = exp(ln(1 + <x>) × ln(1 + <z_c>) / ln(1 + <z>) × <g>) − 1",
            there.x,
        ),
        ("Compressibility ratio", "k = <z> / <z_c> × <x_c> / <x> / <g>", point.kp_ratio),
    ):
        sheet.step(title, equation, value)
