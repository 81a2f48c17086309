"""The channel editor, for a stand or a test. `equipment/channel_table.html` lays it out."""

from collections.abc import Iterator, Sequence
from typing import Unpack

from django import forms

from blowerlab.core import preferences
from blowerlab.core.conflicts import ConflictCheck
from blowerlab.core.form_arguments import FormOptions, Posted
from blowerlab.core.forms import LongSelect
from blowerlab.equipment import channels as rules
from blowerlab.equipment.channels import ChannelSpec, Owner
from blowerlab.equipment.models import Instrument
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.units import unit_label, units_for

_SECTIONS = {
    "barometric_pressure": "Air in and out",
    "mass_flow": "Flow, entered directly",
    "meter_pressure": "Flow, from a meter",
    "power": "Drive and supply",
    "coolant_temperature": "Liquid cooling",
}
_FLAGS = {"overdue": " (overdue)", "uncalibrated": " (not calibrated)", "retired": " (retired)"}


class ChannelsForm(ConflictCheck, forms.Form):
    """Shows the owner's channels, or `defaults` while it has none. `channels()` is the outcome."""

    def __init__(
        self,
        owner: Owner,
        data: Posted = None,
        *,
        defaults: Sequence[ChannelSpec] = (),
        **options: Unpack[FormOptions],
    ) -> None:
        super().__init__(data, **options)
        current = rules.channels_of(owner) or defaults
        self.register = {
            str(one.pk): one for one in Instrument.objects.prefetch_related("calibrations")
        }
        self._names = {
            key: f"{one}{_FLAGS.get(one.standing, '')}" for key, one in self.register.items()
        }
        self._most: dict[str, int] = {}
        for quantity in READING_QUANTITIES:
            self._add_quantity(quantity, [one for one in current if one.quantity == quantity])

    def channels(self) -> list[ChannelSpec]:
        cleaned = self.cleaned_data
        return [
            ChannelSpec(
                quantity,
                probe,
                cleaned[f"{quantity}_{probe}_unit"] or cleaned[f"{quantity}_0_unit"],
                self.register.get(cleaned[f"{quantity}_{probe}_instrument"]),
            )
            for quantity in READING_QUANTITIES
            for probe in range(cleaned[f"{quantity}_probes"] or 0)
        ]

    def rows(self) -> Iterator[dict[str, object]]:
        for quantity, most in self._most.items():
            count = self[f"{quantity}_probes"]
            for probe in range(most):
                shown_for = ",".join(map(str, range(probe + 1, most + 1)))
                yield {
                    "section": None if probe else _SECTIONS.get(quantity),
                    "count": None if probe else count,
                    "label": f"Phase L{probe + 1}"
                    if quantity == "voltage"
                    else f"Probe {probe + 1}",
                    "when": f"{count.html_name}={shown_for}",
                    "unit": self[f"{quantity}_{probe}_unit"],
                    "instrument": self[f"{quantity}_{probe}_instrument"],
                }

    def _add_quantity(self, quantity: str, current: list[ChannelSpec]) -> None:
        measurand = READING_QUANTITIES[quantity]
        counts = _counts(quantity, len(current))
        self._most[quantity] = max(counts)
        self.fields[f"{quantity}_probes"] = forms.TypedChoiceField(
            label=measurand.label,
            choices=list(counts.items()),
            coerce=int,
            initial=len(current),
            required=False,
        )
        units = [(symbol, unit_label(symbol)) for symbol in units_for(measurand.kind)]
        first = (
            current[0].unit if current else rules.usual_unit(quantity, preferences.current().units)
        )
        offered = self._suited_to(quantity)
        for probe in range(max(counts)):
            one = current[probe] if probe < len(current) else ChannelSpec(quantity, probe, first)
            label = rules.probe_label(quantity, probe)
            self.fields[f"{quantity}_{probe}_unit"] = forms.ChoiceField(
                choices=[("", "As the first"), *units] if probe else units,
                initial="" if probe and one.unit == first else one.unit,
                required=False,
                widget=LongSelect({"aria-label": f"{label}: unit"}),
            )
            self._add_instrument(f"{quantity}_{probe}_instrument", label, one, offered)

    def _suited_to(self, quantity: str) -> list[str]:
        quantities = rules.checked_with(quantity, reads_power=True)
        return [
            key
            for key, one in self.register.items()
            if not one.retired and not rules.misfit(one, *quantities)
        ]

    def _add_instrument(self, name: str, label: str, one: ChannelSpec, offered: list[str]) -> None:
        """Add a channel's choice of instrument, which lists only those that suit the channel.

        The field accepts any other too, so that `save_channels` can say why it does not suit.
        """
        stored = str(one.instrument.pk) if one.instrument else ""
        field = self.fields[name] = forms.ChoiceField(
            choices=list(self._names.items()),
            initial=stored,
            required=False,
            widget=LongSelect({"aria-label": f"{label}: instrument"}),
        )
        listed = {*offered, stored, self.data.get(self.add_prefix(name))}
        suited = [choice for choice in self._names.items() if choice[0] in listed]
        field.widget.choices = [("", "Not assigned"), *suited]


def _counts(quantity: str, current: int) -> dict[int, str]:
    """The numbers of probes on offer, in words."""
    if quantity == "voltage":
        named = {1: "1 value", 3: "3 phases"}
    else:
        most = 8 if quantity in rules.PLACES else 1 if quantity in rules.SINGLE else 4
        named = {1: "1 probe"} | {count: f"{count} probes" for count in range(2, most + 1)}
    counts = {0: "Not read", **named}
    counts.setdefault(current, f"{current} probes")  # a test file may have brought more
    return counts
