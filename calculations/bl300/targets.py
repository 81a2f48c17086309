"""What to set on the stand, in today's air and on the stand's own instruments (7.6, 7.8, 7.10)."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from calculations.air import HumidAir, inlet_flow, static_pressure
from calculations.bl300.checks.similarity import (
    DRIVE_LOAD,
    DRIVE_SPEED,
    MACH,
    SPEED,
    needs_drive_run,
)
from calculations.bl300.correction import similar_speed, speed_from_test, speed_setpoint
from calculations.bl300.model import Reading
from calculations.bl300.point import Point
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.bl300.runs import PipeTooNarrowError, inlet_and_flow
from calculations.bl300.windows import (
    Dial,
    Span,
    Window,
    around,
    flow_window,
    pressure_window,
    speeds_around,
)
from calculations.meters import signal_for
from calculations.units import System, canonical_unit, default_unit, is_gauge, within
from calculations.units.catalogue import FLOW_REFERENCES

_NAMES = {"mass_flow": "flow", "flow": "flow", "power": "the load"}
_TYPICAL_STAGE_EFFICIENCY = 0.75  # only to estimate an outlet temperature not yet read
_ANY_SPEED = 100.0  # 1/s; without a guaranteed speed, no window depends on the speed


class Dials:
    """The stand's instruments, in the units that they show."""

    def __init__(self, display_units: Mapping[str, str], units: System) -> None:
        self._display_units, self._units = display_units, units

    def __contains__(self, name: str) -> bool:
        return name in self._display_units

    def __call__(self, name: str, barometer: float | None = None) -> Dial:
        quantity = READING_QUANTITIES[name]
        fallback = default_unit(quantity.kind, self._units)
        unit = canonical_unit(self._display_units.get(name) or fallback, quantity.kind)
        zero = (barometer or 0.0) if is_gauge(unit) else 0.0
        return Dial(_NAMES.get(name, quantity.label.lower()), quantity.kind, unit, zero)


class Targets:
    """The windows of the main run. `latest` holds the newest value of each quantity.

    Pressure and flow follow the speed being run, unless that is one which has to be changed.
    """

    def __init__(
        self, point: Point, latest: Reading, dials: Dials, *, has_drive_run: bool = False
    ) -> None:
        self.latest, self.dials = latest, dials
        self.values = values = latest.absolute()
        package = point.setup.package
        self.inlet = HumidAir.from_humidity(
            values["inlet_pressure"], values["inlet_temperature"], values["relative_humidity"]
        )
        if not point.guarantee.names_speed:
            running = values.get("speed", _ANY_SPEED)
            found = speed_from_test(package, point.target, self.inlet, running)
            point = replace(point, target=replace(point.target, speed=found))
        self.point = point
        self.set_speed = speed_setpoint(package, point.target, self.inlet)
        self.two_speed = has_drive_run or needs_drive_run(point, self.set_speed)
        self.speed = values.get("speed", self.set_speed)
        self.holds_speed = not package.variable_speed or bool(
            point.agreed.keys() & {SPEED.id, MACH.id}
        )
        if not self.holds_speed and not within(self.speed, *self._speeds(self.two_speed)):
            self.speed = self.set_speed
        self.mass_flow = self._measured_flow()
        self.flows = flow_window(point, self.speed)
        self.pressures = pressure_window(point, self.inlet, self.speed)
        # Until a piped inlet's own pressure is read, the barometer stands in for it.
        self.estimated = bool(point.setup.stand.inlet) and "inlet_pressure" not in latest.values

    def _measured_flow(self) -> float | None:
        """Also turns a static inlet pressure into a total one."""
        values, setup = self.values, self.point.setup
        metered = setup.meter and {"meter_pressure", "meter_temperature", setup.meter.signal}
        if "mass_flow" in values or "flow" in values or (metered and metered <= values.keys()):
            with suppress(PipeTooNarrowError):
                self.inlet, mass_flow, _ = inlet_and_flow(self.latest, values, setup)
                return mass_flow
        elif "inlet_pressure" in self.latest.values:
            flow = self.point.target.flow * self.speed / self.point.target.speed
            with suppress(PipeTooNarrowError):
                self.inlet = inlet_and_flow(Reading({}), {**values, "flow": flow}, setup)[0]
        return None

    def speed_window(self, *, two_speed: bool) -> Window | None:
        """None if the guarantee names no speed, or a fixed one misses its Mach number."""
        span = self._speeds(two_speed)
        if not self.point.guarantee.names_speed or not within(self.set_speed, *span):
            return None
        return self.dials("speed").window(span, self.set_speed, self.values.get("speed"))

    def _speeds(self, two_speed: bool) -> Span:
        target = self.point.target
        low, high = speeds_around(target.speed, SPEED)
        if self.point.setup.package.dynamic:
            similar = around(similar_speed(target, self.inlet), MACH)
            low, high = similar if two_speed else (max(low, similar[0]), min(high, similar[1]))
        return low, high

    def pressure_window(self) -> Window | None:
        """The target is the middle of the window, since the set-point is its lower edge."""
        span, estimated = self.pressures, self.estimated
        if bore := self.point.setup.stand.static_bore("outlet_pressure"):
            temperature = self.outlet_temperature()
            mass_flow = self.mass_flow or sum(self.flows) / 2 * self.inlet.density
            estimated |= self.mass_flow is None or "outlet_temperature" not in self.values
            if span[0] <= 0:
                return None
            low, high = (
                static_pressure(self.inlet.at(total, temperature), mass_flow, bore)
                for total in span
            )
            if low is None or high is None:
                return None
            span = low, high
        dial = self.dials("outlet_pressure", self.latest.barometer)
        now = self.values.get("outlet_pressure")
        window = dial.window(span, sum(span) / 2, now, estimated=estimated)
        return {**window, "static": bore is not None}

    def outlet_temperature(self) -> float:
        """As read, or else estimated."""
        if "outlet_temperature" in self.values:
            return self.values["outlet_temperature"]
        target, package = self.point.target, self.point.setup.package
        work = package.work(target.inlet, target.outlet_pressure)
        rise = work / self.inlet.specific_heat / _TYPICAL_STAGE_EFFICIENCY
        return self.inlet.temperature + rise

    def flow_windows(self) -> dict[str, Window | None]:
        """The one window of flow, on each instrument that can show it."""
        density, now = self.inlet.density, self.mass_flow
        masses = (self.flows[0] * density, self.flows[1] * density)
        volume = self.dials("flow")
        reference = FLOW_REFERENCES.get(volume.unit, "inlet")
        per_volume = inlet_flow(1, reference, self.inlet) * density
        volumes = (masses[0] / per_volume, masses[1] / per_volume)
        windows: dict[str, Window | None] = {
            "mass_flow": self._window(self.dials("mass_flow"), masses, now),
            "flow": self._window(volume, volumes, now and now / per_volume),
        }
        if meter := self.point.setup.meter:
            windows[meter.signal] = self._meter_window(masses)
        return windows

    def _window(self, dial: Dial, span: Span, now: float | None) -> Window:
        """A flow is not set by itself, so its window gives no advice of its own."""
        return {**dial.window(span, sum(span) / 2, now, estimated=self.estimated), "advice": ""}

    def at_meter(self) -> HumidAir:
        """The air ahead of the flow meter: as read, or else as at the outlet."""
        read = self.values.get
        pressure = read("meter_pressure") or max(self.pressures[0], self.inlet.pressure)
        return self.inlet.at(pressure, read("meter_temperature") or self.outlet_temperature())

    def _meter_window(self, masses: Span) -> Window | None:
        meter, values = self.point.setup.meter, self.values
        assert meter is not None
        upstream = self.at_meter()
        low, high = (signal_for(meter, upstream, mass_flow) for mass_flow in masses)
        if low is None or high is None:
            return None
        dial = self.dials(meter.signal, self.latest.barometer)
        window = self._window(dial, (low, high), values.get(meter.signal))
        window["estimated"] |= not {"meter_pressure", "meter_temperature"} <= values.keys()
        return window


def drive_targets(point: Point, latest: Reading, dials: Dials) -> dict[str, Window]:
    """Until the similarity run exists, the load to set is the guarantee's power (7.10).

    If the guarantee names no speed, there is no window of speed until then.
    """
    speed, correction = point.target.speed, point.correction
    power = correction.stand_power if correction else point.target.power
    now = latest.values.get
    windows = {}
    if speed:
        speeds = speeds_around(speed, DRIVE_SPEED)
        windows["speed"] = dials("speed").window(speeds, speed, now("speed"))
    windows["power"] = dials("power").window(
        around(power, DRIVE_LOAD), power, now("power"), estimated=correction is None
    )
    return windows
