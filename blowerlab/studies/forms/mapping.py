"""Filling a grid from a file. The file travels in the page until its columns are confirmed."""

import base64
import binascii
import re
from collections.abc import Mapping, Sequence
from typing import Generic, Protocol, TypeVar

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict

from blowerlab.logs.reading import Ambiguous, LogError
from blowerlab.logs.reading.units import heading_of, unit_as
from blowerlab.studies.forms.grid import Column, Grid
from blowerlab.studies.methods import Input
from calculations.units import Kind, unit_label

MAX_BYTES = 1024 * 1024
PARTS = ("column", "unit", "value")


class Heading(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def unit(self) -> str: ...


class Table(Protocol):
    @property
    def rows(self) -> int: ...

    @property
    def columns(self) -> Sequence[Heading]: ...


T = TypeVar("T", bound=Table)


class MappingForm(forms.Form, Generic[T]):
    """Asks what the file leaves in doubt, and then which of its columns holds what."""

    grid_class = Grid

    def __init__(self, inputs: Sequence[Input], data: QueryDict, file: UploadedFile | None) -> None:
        super().__init__(prefix="import")
        self.inputs = inputs
        self.posted = QueryDict() if file else data  # answers about another file do not count
        self.file_name = (file.name if file else data.get("import-name")) or ""
        self.content, self.error = "", ""
        self.questions: list[forms.BoundField] = []
        self.table: T | None = None
        try:
            self.table = self._ask(self._bytes(file))
        except LogError as error:
            self.content, self.error = "", str(error)
        found = enumerate(self.table.columns if self.table else [], 1)
        self.columns = {f"{number} {column.name}": column for number, column in found}
        for entry in inputs:
            self._add_fields(entry)

    def read(self, data: bytes, answers: Mapping[str, str]) -> T:
        """Raises `LogError`, or `Ambiguous` with a question for `answers`."""
        raise NotImplementedError

    def fits(self, column: Heading, entry: Input) -> bool:
        raise NotImplementedError

    def cells(self, table: T, index: int, entry: Input) -> list[str]:
        """One of the file's columns, as the user would type it."""
        raise NotImplementedError

    def proposal(self, entry: Input) -> str | None:
        fitting = [key for key, column in self.columns.items() if self.fits(column, entry)]
        return fitting[0] if len(fitting) == 1 else None

    def meanings(self, column: Heading, kind: Kind) -> list[str]:
        """What a file's unit may mean: `bar` is either gauge or absolute."""
        if stated := unit_as(column.unit, kind):
            return [stated]
        marks = "ga" if column.unit and kind is Kind.PRESSURE else ""
        return [symbol for mark in marks if (symbol := unit_as(column.unit + mark, kind))]

    def rows(self) -> list[tuple[Input, list[forms.BoundField]]]:
        return [(entry, [self[f"{entry.name}_{part}"] for part in PARTS]) for entry in self.inputs]

    def grid(self) -> Grid | None:
        """The file's rows, once the user has confirmed its columns and every unit is known."""
        if not self.table or f"import-{self.inputs[0].name}_column" not in self.posted:
            return None
        self.data, self.is_bound = self.posted, True
        self.full_clean()
        if self.errors:
            return None
        columns = [
            Column(one, self.cleaned_data[f"{one.name}_unit"] or self.grid_class.usual_unit(one))
            for one in self.inputs
        ]
        cells = [self._chosen_cells(entry, self.table) for entry in self.inputs]
        return self.grid_class(columns, list(zip(*cells, strict=True)))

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
                self._settle_unit(entry, self.columns[column])
            elif value:
                self._settle_unit(entry, None)
            elif entry.required:
                self.add_error(f"{entry.name}_column", "Choose a column, or give one value.")
        return self.cleaned_data

    def _settle_unit(self, entry: Input, column: Heading | None) -> None:
        """The file's own unit stands. The user says only what the file does not."""
        if entry.widget != "quantity":
            return
        name, possible = f"{entry.name}_unit", self.meanings(column, entry.kind) if column else []
        chosen = self.cleaned_data.get(name) or (possible[0] if len(possible) == 1 else "")
        if column and possible and chosen not in possible:
            either = " or ".join(map(unit_label, possible))
            self.add_error(name, f"The file gives this column in {column.unit}. Choose {either}.")
        elif not chosen:
            unknown = f"“{column.unit}” is not known here. " if column and column.unit else ""
            self.add_error(name, f"{unknown}Choose the unit.")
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

    def _ask(self, data: bytes) -> T | None:
        """None while a question waits for its answer."""
        answers: dict[str, str] = {}
        while True:
            try:
                return self.read(data, answers)
            except Ambiguous as doubt:
                answer = self.posted.get(f"import-{doubt.key}", "")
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
        headings = [("", "None")]
        headings += [(key, heading_of(one.name, one.unit)) for key, one in self.columns.items()]
        units = [(symbol, unit_label(symbol)) for symbol in Column(entry, "").units]
        fields = {
            "column": forms.ChoiceField(choices=headings, initial=self.proposal(entry)),
            "unit": forms.ChoiceField(
                choices=[("", "As in the file"), *units],
                widget=forms.Select if units else forms.HiddenInput,
            ),
            "value": forms.CharField(max_length=40),
        }
        for part, field in fields.items():
            field.required = False
            field.widget.attrs["aria-label"] = f"{entry.label}: {part}"
            self.fields[f"{entry.name}_{part}"] = field

    def _chosen_cells(self, entry: Input, table: T) -> list[str]:
        if column := self.cleaned_data[f"{entry.name}_column"]:
            return self.cells(table, list(self.columns).index(column), entry)
        return [self.cleaned_data[f"{entry.name}_value"]] * table.rows


def words_of(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", heading.casefold()))
