"""The equipment checklist of Appendix A, and what its items add up to."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from calculations.air import HumidAir, StandardAir, inlet_flow
from calculations.units import Kind, Quantity

Effect = Literal["inlet_loss", "outlet_loss", "efficiency", "power"]
Status = Literal["included", "accounted", "not_applicable"]

_KINDS = {
    "inlet_loss": Kind.PRESSURE_DIFFERENCE,
    "outlet_loss": Kind.PRESSURE_DIFFERENCE,
    "efficiency": Kind.PERCENT,
    "power": Kind.POWER,
}


@dataclass(frozen=True, slots=True)
class Item:
    id: str
    label: str
    section: str
    effect: Effect | None  # None where the item cannot be accounted for
    needs_note: bool = False

    @property
    def kind(self) -> Kind | None:
        """The kind of the value that accounts for the item."""
        return _KINDS[self.effect] if self.effect else None

    @property
    def is_loss(self) -> bool:
        """Whether a throttle on the stand can stand in for the item."""
        return self.kind is Kind.PRESSURE_DIFFERENCE


_AIR, _DRIVE, _ANCILLARIES = "Process air in and out", "Drive train", "Ancillaries"

ITEMS = (
    Item("process_air_filter", "Process air filter", _AIR, "inlet_loss"),
    Item("inlet_silencer", "Inlet silencer", _AIR, "inlet_loss"),
    Item("inlet_guide_vanes", "Inlet guide vanes", _AIR, None),
    Item("inlet_valve", "Inlet unload or throttle valve", _AIR, "inlet_loss"),
    Item("outlet_guide_vanes", "Outlet guide vanes", _AIR, None),
    Item("blow_off_valve", "Blow-off valve (closed)", _AIR, "outlet_loss"),
    Item("check_valve", "Check valve", _AIR, "outlet_loss"),
    Item("outlet_silencer", "Outlet silencer", _AIR, "outlet_loss"),
    Item("additional_inlet_losses", "Additional inlet losses", _AIR, "inlet_loss", True),
    Item("additional_outlet_losses", "Additional outlet losses", _AIR, "outlet_loss", True),
    Item("main_drive_motor", "Main drive motor", _DRIVE, "efficiency"),
    Item("frequency_inverter", "Frequency inverter", _DRIVE, "efficiency"),
    Item("emc_filter", "EMC filter", _DRIVE, "efficiency"),
    Item("choke", "Choke", _DRIVE, "efficiency"),
    Item("starter", "Starter", _DRIVE, "efficiency"),
    Item("sinus_filter", "Sinus filter", _DRIVE, "efficiency"),
    Item("power_transmission", "Power transmission (gears, belts)", _DRIVE, "efficiency"),
    Item("local_control_system", "Local control system", _ANCILLARIES, "power"),
    Item("cooling_circulation", "Cooling circulation (liquid)", _ANCILLARIES, "power"),
    Item("lubrication_system", "Lubrication system", _ANCILLARIES, "power"),
    Item("main_drive_cooling_fan", "Main drive cooling fan", _ANCILLARIES, "power"),
    Item("cooling_air_fans", "Cooling air fans", _ANCILLARIES, "power"),
    Item("heat_exchanger_fans", "Heat exchanger fans", _ANCILLARIES, "power"),
    Item("additional_components", "Additional components", _ANCILLARIES, "power"),
)
ITEMS_BY_ID = {item.id: item for item in ITEMS}


@dataclass(frozen=True, slots=True)
class Entry:
    item: Item
    status: Status
    value: float | None = None
    note: str = ""
    reproduced: bool = False
    at_flow: Quantity | None = None  # at which a pressure loss has this value


@dataclass(frozen=True, slots=True)
class Checklist:
    """The stated items, and the totals of those that were accounted for but not on the stand."""

    entries: tuple[Entry, ...] = ()
    inlet_loss: float = 0.0
    outlet_loss: float = 0.0
    efficiency: float = 1.0
    power: float = 0.0

    @classmethod
    def of(cls, entries: tuple[Entry, ...]) -> "Checklist":
        stated = cls(entries)
        return cls(
            entries,
            sum(stated.values("inlet_loss")),
            sum(stated.values("outlet_loss")),
            math.prod(stated.values("efficiency")),
            sum(stated.values("power")),
        )

    def at(self, flow: float, inlet: HumidAir, standard: StandardAir | None) -> "Checklist":
        """With each loss that holds at a stated flow scaled to an inlet flow: Δp·(q/q_stated)²."""

        def scaled(entry: Entry) -> Entry:
            if entry.at_flow is None or entry.value is None:
                return entry
            air = standard.air if standard else None
            stated = inlet_flow(entry.at_flow.si, entry.at_flow.reference, inlet, air)
            return replace(entry, value=entry.value * (flow / stated) ** 2, at_flow=None)

        if not any(entry.at_flow for entry in self.entries):
            return self
        return Checklist.of(tuple(map(scaled, self.entries)))

    def values(self, effect: Effect) -> list[float]:
        return [
            entry.value
            for entry in self.entries
            if entry.item.effect == effect and entry.value is not None and not entry.reproduced
        ]

    @property
    def corrects(self) -> bool:
        return bool(self.inlet_loss or self.outlet_loss or self.power or self.efficiency != 1)
