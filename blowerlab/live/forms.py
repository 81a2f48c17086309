from collections.abc import Mapping, Sequence

from django import forms
from django.http import QueryDict

from blowerlab.core.conflicts import ConflictCheck
from blowerlab.core.forms import QuantityField
from blowerlab.logs.forms import ChannelRow, EndsForm
from calculations.bl300.quantities import READING_QUANTITIES

LONGEST_HOURS = 4


class ByHandForm(ConflictCheck, forms.Form):
    def __init__(self, names: Sequence[str], typed: Mapping[str, str], posted: QueryDict) -> None:
        super().__init__(posted if "type" in posted else None, initial=dict(typed))
        for name in names:
            measurand = READING_QUANTITIES[name]
            self.fields[name] = QuantityField(measurand.kind, label=measurand.label)


class MappingGuard(ConflictCheck, forms.Form):
    """The rows draw their own selects. This holds what is stored for them, to notice a change."""

    def __init__(
        self, rows: Sequence[ChannelRow], stored: Mapping[str, str], posted: QueryDict
    ) -> None:
        super().__init__(posted or None)
        for row in rows:
            initial = stored.get(row.channel.heading)
            self.fields[row.key] = forms.CharField(
                label=row.channel.name, initial=initial, required=False
            )


class SpanForm(EndsForm):
    def clean(self) -> None:
        super().clean()
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and (end - start).total_seconds() > LONGEST_HOURS * 3600:
            self.add_error("end", f"Take at most {LONGEST_HOURS} hours at a time.")
