"""A test's details, its contract tolerances, and the import of a test file."""

from uuid import UUID

from django import forms

from blowerlab.accounts.models import Customer
from blowerlab.bench.documents import Document
from blowerlab.bench.models import Basis, Test
from blowerlab.core.form_arguments import Posted
from blowerlab.core.forms import DateInput, QuantityField
from blowerlab.equipment.models import Package, Stand
from calculations.bl300.acceptance import ACCEPTED
from calculations.errors import InputError
from calculations.methods import names_of
from calculations.testfile import load
from calculations.units import Kind

SIDES = ("lower", "upper")
MAX_TEST_FILE_BYTES = 20 * 2**20


class TermsForm(forms.Form):
    stand = forms.ModelChoiceField(
        Stand.objects.all(),
        required=False,
        empty_label="No stand: open inlet, flow read directly",
        help_text="The test takes its own copy of the stand's pipes, meter and instruments.",
    )
    basis = forms.ChoiceField(
        label="The guarantee is for",
        choices=Basis.choices,
        initial=Basis.REFERENCE,
        widget=forms.RadioSelect,
        help_text="This sets how far the day's air may differ from the guarantee's (7.3).",
    )
    title = forms.CharField(max_length=200, required=False, help_text="To tell two tests apart.")


class EarlierTestField(forms.ModelChoiceField):
    def label_from_instance(self, test: Test) -> str:
        assert test.package is not None
        return f"{test.package.serial_number}, {test.tested_on or test.created_at.date()}"


class NewTestForm(TermsForm):
    copy_from = EarlierTestField(
        Test.objects.none(),
        label="Guarantee points and tolerances",
        required=False,
        empty_label="Enter them anew",
        help_text="Or copy them from an earlier test of the same model.",
    )

    def __init__(self, package: Package, data: Posted, copied_package: UUID | None) -> None:
        super().__init__(data)
        same_model = Test.objects.filter(method__in=names_of("test"), package__model=package.model)
        earlier = same_model.exclude(points=None).select_related("package")
        copied = earlier.filter(package=copied_package or package).first()
        offered = [*earlier.values_list("pk", flat=True)[:30], copied and copied.pk]
        field = self.fields["copy_from"]
        assert isinstance(field, EarlierTestField)
        field.queryset = earlier.filter(pk__in=filter(None, offered))
        if not any(offered):
            del self.fields["copy_from"]
        if copied:
            self.initial = {"copy_from": copied, "stand": copied.stand, "basis": copied.basis}
        elif len(stands := Stand.objects.all()[:2]) == 1:
            self.initial = {"stand": stands[0]}


class DetailsForm(TermsForm):
    tested_on = forms.DateField(label="Date of test", required=False, widget=DateInput)
    place = forms.CharField(max_length=200, required=False)
    witness = forms.CharField(max_length=200, required=False)
    external_id = forms.CharField(max_length=100, required=False, help_text="The ERP's own id.")
    notes = forms.CharField(
        max_length=2000, required=False, widget=forms.Textarea, help_text="Printed in the report."
    )
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, test: Test, data: Posted) -> None:
        super().__init__(data, initial={name: getattr(test, name) for name in self.base_fields})
        self.fields["tested_on"].help_text = "Once a set has a time, the first set's date counts."
        for name in ACCEPTED:
            for side in SIDES:
                self._add_limit(f"{name}_{side}", side, test.tolerances.get(name, {}).get(side, ""))

    def _add_limit(self, name: str, side: str, limit: str | None) -> None:
        label = f"{side.capitalize()} limit"
        self.fields[name] = QuantityField(Kind.PERCENT, label=label, required=False, initial=limit)
        self.fields[f"{name}_open"] = forms.BooleanField(
            label=f"No {side} limit", required=False, initial=limit is None
        )

    def details(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields if name != "version"]

    def tolerance_rows(self) -> list[tuple[str, list[tuple[forms.BoundField, forms.BoundField]]]]:
        return [
            (label, [(self[f"{name}_{side}"], self[f"{name}_{side}_open"]) for side in SIDES])
            for name, (label, *_) in ACCEPTED.items()
        ]

    def clean(self) -> Document:
        cleaned = self.cleaned_data
        tolerances: dict[str, dict[str, str | None]] = {name: {} for name in ACCEPTED}
        for name in ACCEPTED:
            for side in SIDES:
                limit, is_open = cleaned.get(f"{name}_{side}"), cleaned[f"{name}_{side}_open"]
                if limit and is_open:
                    self.add_error(f"{name}_{side}", "Give a limit or tick “no limit”, not both.")
                elif limit or is_open:
                    tolerances[name][side] = limit or None
        self.tolerances = tolerances
        return cleaned

    def changes(self) -> Document:
        fields = {name: self.cleaned_data[name] for name in self.base_fields}
        return {**fields, "tolerances": self.tolerances}


class ImportForm(forms.Form):
    customer = forms.ModelChoiceField(Customer.objects.all())
    file = forms.FileField(label="Test file", help_text="A JSON test file, of any method.")

    def clean_file(self) -> Document:
        file = self.cleaned_data["file"]
        if file.size > MAX_TEST_FILE_BYTES:
            raise forms.ValidationError(f"A test file is at most {MAX_TEST_FILE_BYTES >> 20} MB.")
        try:
            return load(file.read())
        except InputError as error:
            raise forms.ValidationError([str(problem) for problem in error.problems]) from None
