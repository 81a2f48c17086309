"""Filling the grid from a file. The file travels in the page until its columns are confirmed."""

import base64
import binascii
import math
import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict

from blowerlab.core import preferences
from blowerlab.logs.reading import Ambiguous, Answers, Log, LogError, read_log
from blowerlab.logs.reading import Column as FileColumn
from blowerlab.logs.reading.units import unit_as
from blowerlab.studies.forms.grid import Column, Grid
from blowerlab.studies.methods import Input
from calculations.testfile.study import MAX_POINTS
from calculations.units import Kind, unit_label, units_for

MAX_BYTES = 1024 * 1024
# What a heading may say, beside the column's own name and label.
HEADINGS = {
    "speed": r"n|rpm|(shaft |measured )?speed",
    "inlet_pressure": r"p ?1|p in|(inlet|suction) press\w*",
    "inlet_temperature": r"t ?1|t in|(inlet|suction) temp\w*",
    "outlet_temperature": r"t ?2|t out|(outlet|delivery|discharge) temp\w*",
    "meter_differential": r".*(orifice|meter).*",
    "static_pressure_rise": r"[dδ]p ?static|(static )?pressure rise",
    "power": r"(brake |shaft )?power|b ?p",
    "flow": r"q|(air ?|volume )?flow( rate)?",
    "total_pressure": r"p ?t|(fan )?total press\w*",
    "velocity_pressure": r"p ?v|(fan )?(velocity|dynamic) press\w*",
}


class ImportForm(forms.Form):
    """Asks what the file leaves in doubt, and then which of its columns holds what."""

    def __init__(self, inputs: Sequence[Input], data: QueryDict, file: UploadedFile | None) -> None:
        super().__init__(prefix="import")
        self.inputs = inputs
        self.posted = QueryDict() if file else data  # answers about another file do not count
        self.file_name = (file.name if file else data.get("import-name")) or ""
        self.content, self.error = "", ""
        self.questions: list[forms.BoundField] = []
        self.log: Log | None = None
        try:
            self.log = self._read(self._bytes(file))
        except LogError as error:
            self.content, self.error = "", str(error)
        found = enumerate(self.log.columns if self.log else [], 1)
        self.columns = {f"{number} {column.name}": column for number, column in found}
        for entry in inputs:
            self._add_fields(entry)

    def rows(self) -> list[tuple[Input, list[forms.BoundField]]]:
        parts = ("column", "unit", "value")
        return [(entry, [self[f"{entry.name}_{part}"] for part in parts]) for entry in self.inputs]

    def grid(self) -> Grid | None:
        """The file's rows, once the user has confirmed its columns and every unit is known."""
        if not self.log or f"import-{self.inputs[0].name}_column" not in self.posted:
            return None
        self.data, self.is_bound = self.posted, True
        self.full_clean()
        if self.errors:
            return None
        system = preferences.current().units
        columns = [
            Column(entry, self.cleaned_data[f"{entry.name}_unit"] or entry.unit(system))
            for entry in self.inputs
        ]
        cells = [self._cells(entry, self.log) for entry in self.inputs]
        return Grid(columns, list(zip(*cells, strict=True)))

    def clean(self) -> dict[str, object]:
        taken: set[str] = set()
        for entry in self.inputs:
            column, value = (
                self.cleaned_data.get(f"{entry.name}_{p}") for p in ("column", "value")
            )
            if f"{entry.name}_column" in self.errors:
                continue
            if column in taken:
                self.add_error(f"{entry.name}_column", "This column is already used above.")
            elif column and value:
                self.add_error(f"{entry.name}_value", "Choose a column or one value, not both.")
            elif column:
                taken.add(column)
                self._settle_unit(entry, self.columns[column].unit)
            elif value:
                self._settle_unit(entry, "")
            elif entry.required:
                self.add_error(f"{entry.name}_column", "Choose a column, or give one value.")
        return self.cleaned_data

    def _settle_unit(self, entry: Input, in_file: str) -> None:
        """The file's own unit stands. The user says only what the file does not."""
        name, possible = f"{entry.name}_unit", _readings_of(in_file, entry.kind)
        chosen = self.cleaned_data.get(name) or (possible[0] if len(possible) == 1 else "")
        if possible and chosen not in possible:
            either = " or ".join(map(unit_label, possible))
            self.add_error(name, f"The file gives this column in {in_file}. Choose {either}.")
        elif not chosen:
            self.add_error(name, "Choose the unit.")
        else:
            self.cleaned_data[name] = chosen

    def _bytes(self, file: UploadedFile | None) -> bytes:
        try:
            carried = self.posted.get("import-content", "")
            data = file.read(MAX_BYTES + 1) if file else base64.b64decode(carried, validate=True)
        except (binascii.Error, ValueError):
            raise LogError("The file was damaged on its way. Choose it again.") from None
        if not data:
            raise LogError("The file is empty." if file else "Choose a file first.")
        if len(data) > MAX_BYTES:
            raise LogError("The file is larger than 1 MB. Save only the points, one to a row.")
        self.content = base64.b64encode(data).decode()
        return data

    def _read(self, data: bytes) -> Log | None:
        """None while a question waits for its answer."""
        answers: dict[str, Any] = {}
        while True:
            try:
                return _within_limit(read_log(data, Answers(**answers)))
            except Ambiguous as doubt:
                answer = self.posted.get(f"import-{doubt.key}")
                self.fields[doubt.key] = forms.ChoiceField(
                    label=str(doubt),
                    choices=list(doubt.choices.items()),
                    initial=answer,
                    widget=forms.RadioSelect,
                )
                self.questions.append(self[doubt.key])
                if answer not in doubt.choices or doubt.key in answers:
                    return None
                answers[doubt.key] = answer

    def _add_fields(self, entry: Input) -> None:
        fitting = [key for key, column in self.columns.items() if _fits(column, entry)]
        proposed = fitting[0] if len(fitting) == 1 else None
        headings = [(key, _heading(column)) for key, column in self.columns.items()]
        units = [(symbol, unit_label(symbol)) for symbol in units_for(entry.kind)]
        fields = {
            "column": forms.ChoiceField(choices=[("", "None"), *headings], initial=proposed),
            "unit": forms.ChoiceField(choices=[("", "As in the file"), *units]),
            "value": forms.CharField(max_length=40),
        }
        for part, field in fields.items():
            field.required = False
            field.widget.attrs["aria-label"] = f"{entry.label}: {part}"
            self.fields[f"{entry.name}_{part}"] = field

    def _cells(self, entry: Input, log: Log) -> list[str]:
        column = self.cleaned_data[f"{entry.name}_column"]
        if not column:
            return [self.cleaned_data[f"{entry.name}_value"]] * log.rows
        return [
            "" if math.isnan(value) else preferences.localized(f"{value:.15g}")
            for value in self.columns[column].values
        ]


def _within_limit(log: Log) -> Log:
    if log.rows > MAX_POINTS:
        raise LogError(
            f"The file has {log.rows} rows, and a study holds {MAX_POINTS} points. "
            "Save one row for each point."
        )
    return log


def _readings_of(unit: str, kind: Kind) -> list[str]:
    """What a file's unit may mean: `bar` is either gauge or absolute."""
    if stated := unit_as(unit, kind):
        return [stated]
    marks = "ga" if unit and kind is Kind.PRESSURE else ""
    return [symbol for mark in marks if (symbol := unit_as(unit + mark, kind))]


def _heading(column: FileColumn) -> str:
    return f"{column.name} [{column.unit}]" if column.unit else column.name


def _fits(column: FileColumn, entry: Input) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", column.name.casefold()))
    own = (entry.name.replace("_", " "), entry.label.casefold())
    return words in own or bool(re.fullmatch(HEADINGS.get(entry.name, "(?!)"), words))
