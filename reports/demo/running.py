"""Runs a modelled blower on a test's stand, as an operator would who follows the guidance."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from blowerlab.accounts.models import User
from blowerlab.bench.documents import Document, build_document
from blowerlab.bench.models import Run, Test
from blowerlab.bench.readings import add_reading_sets
from blowerlab.equipment.channels import channels_of
from blowerlab.simulator.machines import Air, Machine, State
from calculations.air import HumidAir
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.bl300.windows import Window
from calculations.guidance import guide
from calculations.meters import meter_flow
from calculations.testfile.bl300 import rig_of
from calculations.units import Kind, format_number, from_si, parse_quantity

WEATHER = Air(99_300, 296.55, 0.44)
MINUTES = (0, 5, 10)
DIALS = {"mass_flow": "kg/s", "outlet_pressure": "Pa(g)", "speed": "1/s", "power": "W"}
# In SI. Other readings scatter by 0.02 %.
SCATTER = {Kind.TEMPERATURE: 0.04, Kind.PERCENT: 0.001, Kind.BAROMETRIC_PRESSURE: 3.0}


class Operator:
    """For a stand with an open inlet, gauges, and static taps in its outlet pipe and its meter."""

    def __init__(self, test: Test, machine: Machine) -> None:
        self.machine, self.channels = machine, channels_of(test)
        self.document = build_document(test)
        self.meter = rig_of(self.document).meter
        bore = parse_quantity(self.document["stand"]["outlet"]["diameter"], Kind.LENGTH).si
        self.area = math.pi / 4 * bore**2
        self.scatter = random.Random(test.package.serial_number if test.package else "")

    def runs(self, index: int, start: datetime) -> dict[str, list[Document]]:
        """The sets of one point. Today's air may call for a drive run too."""
        entry = self.document["points"][index]
        air = {
            "barometric_pressure": f"{WEATHER.pressure} Pa",
            "inlet_temperature": f"{WEATHER.temperature} K",
            "relative_humidity": f"{WEATHER.humidity * 100} %",
        }
        entry["readings"] = [air]
        aim = guide(self.document, index, display_units=DIALS)
        mass_flow, gauge = _target(aim["mass_flow"]), _target(aim["outlet_pressure"])

        def at(speed: float) -> State:
            static = self.machine.at_pressure(WEATHER, speed, WEATHER.pressure + gauge)
            total = static.outlet_pressure + self._dynamic_pressure(static, mass_flow)
            return self.machine.at_pressure(WEATHER, speed, total)

        state = at(_root(lambda speed: at(speed).mass_flow - mass_flow, 0, 2 * self.machine.speed))
        entry["readings"] = self._sets(state, start)
        if not (drive := guide(self.document, index, display_units=DIALS)["drive"]):
            return {Run.MAIN: entry["readings"]}
        state = self._at_load(_target(drive["speed"]), _target(drive["power"]), state)
        later = start + timedelta(minutes=20)
        return {Run.MAIN: entry["readings"], Run.DRIVE: self._sets(state, later)}

    def _at_load(self, speed: float, power: float, near: State) -> State:
        """The throttle closes from wide open until the power has fallen to the drive run's."""

        def at(pressure: float) -> State:
            return self.machine.at_pressure(WEATHER, speed, pressure)

        low, high = 0.9 * near.outlet_pressure, 1.1 * near.outlet_pressure
        return at(_root(lambda pressure: power - at(pressure).power, low, high))

    def _dynamic_pressure(self, state: State, mass_flow: float) -> float:
        density = state.outlet_pressure / (WEATHER.gas_constant * state.outlet_temperature)
        return (mass_flow / self.area) ** 2 / (2 * density)

    def _sets(self, state: State, start: datetime) -> list[Document]:
        means, sets = self._dials(state), []
        for minute in MINUTES:
            values: Document = {"time": (start + timedelta(minutes=minute)).isoformat()}
            for channel in self.channels:
                kind, mean = READING_QUANTITIES[channel.quantity].kind, means[channel.quantity]
                read = self.scatter.gauss(mean, SCATTER.get(kind, 2e-4 * mean))
                digits = 3 if kind is Kind.PERCENT else 4 if kind is Kind.TEMPERATURE else 5
                number = format_number(from_si(read, channel.unit, kind), digits)
                values.setdefault(channel.quantity, []).append(f"{number} {channel.unit}")
            sets.append(values)
        return sets

    def _dials(self, state: State) -> dict[str, float]:
        assert self.meter is not None
        static = state.outlet_pressure - self._dynamic_pressure(state, state.mass_flow)
        room = HumidAir.from_humidity(WEATHER.pressure, WEATHER.temperature, WEATHER.humidity)
        upstream = replace(room, pressure=static - 200, temperature=state.outlet_temperature - 1.5)
        differential = 2000.0
        for _ in range(8):
            passed = meter_flow(self.meter, upstream, differential).mass_flow
            differential *= (state.mass_flow / passed) ** 2
        return {
            "barometric_pressure": WEATHER.pressure,
            "inlet_temperature": WEATHER.temperature,
            "relative_humidity": WEATHER.humidity,
            "outlet_pressure": static - WEATHER.pressure,
            "outlet_temperature": state.outlet_temperature,
            "meter_pressure": upstream.pressure - WEATHER.pressure,
            "meter_temperature": upstream.temperature,
            "meter_differential": differential,
            "power": state.power,
            "speed": state.speed,
            "voltage": 401.0,
        }


def run_points(user: User, test: Test, machine: Machine, start: datetime) -> None:
    operator = Operator(test, machine)
    for index, point in enumerate(test.points.all()):
        for run, sets in operator.runs(index, start + timedelta(minutes=45 * index)).items():
            add_reading_sets(user, point, sets, run=run)


def _target(window: Window | None) -> float:
    assert window is not None  # the weather is read
    return window["target"]


def _root(rising: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low
