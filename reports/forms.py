from typing import Unpack

from django import forms
from django.core.files.uploadedfile import UploadedFile

from blowerlab.accounts.forms.fields import PasswordField
from blowerlab.accounts.models import Lab, Units
from blowerlab.core.conflicts import ConflictCheck
from blowerlab.core.form_arguments import FieldOptions, Posted
from blowerlab.core.forms import NumberInput
from reports.approval import Decision, Proposal
from reports.review import LONGEST_TEXT
from reports.signing.certificates import SigningError, load_certificates
from reports.signing.keys import load_key

LARGEST_KEY_FILE = 1024 * 1024


class ParagraphField(forms.CharField):
    widget = forms.Textarea

    def __init__(self, **options: Unpack[FieldOptions]) -> None:
        super().__init__(max_length=LONGEST_TEXT, **options)

    def to_python(self, value: object) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class CommentForm(forms.Form):
    comment = ParagraphField(label="What should the technician change?")


class RevisionForm(forms.Form):
    reason = ParagraphField(
        label="What is to be corrected?",
        help_text="The new report prints this. The approver can reword it.",
    )


class WithdrawalForm(forms.Form):
    reason = ParagraphField(help_text="The customer reads this. The public check page omits it.")
    password = PasswordField(label="Your password")


class LayoutForm(forms.Form):
    units = forms.ChoiceField(label="Units of the report", choices=Units.choices)
    paper = forms.ChoiceField(choices=Lab.Paper.choices)


class ApprovalForm(LayoutForm):
    fingerprint = forms.CharField(widget=forms.HiddenInput)
    changes = ParagraphField(label="What changed", help_text="The new report prints this.")
    witness = forms.CharField(
        max_length=200,
        required=False,
        help_text="Name and company, if someone witnessed the test in person.",
    )
    password = PasswordField(label="Your password")

    def __init__(self, proposal: Proposal, data: Posted = None) -> None:
        snapshot = proposal.snapshot
        initial = {
            "fingerprint": proposal.fingerprint,
            "units": snapshot.units,
            "paper": snapshot.paper,
            "witness": snapshot.identity.get("witness"),
            "changes": snapshot.replaces and snapshot.replaces.changes,
        }
        super().__init__(data, initial=initial)
        choices = [(check_id, check.label) for check_id, check in proposal.unassessed.items()]
        self.fields["acknowledged"] = forms.MultipleChoiceField(choices=choices, required=False)
        if not snapshot.replaces:
            del self.fields["changes"]

    def decision(self) -> Decision:
        return Decision(**{k: v for k, v in self.cleaned_data.items() if k != "password"})


class NumberingForm(ConflictCheck, forms.Form):
    sequence = forms.IntegerField(
        label="Count of the next report",
        widget=NumberInput,
        help_text="The number without its prefix. Numbers that you skip stay unused.",
    )


class SmallFileField(forms.FileField):
    """Cleans to the file's content."""

    def clean(self, data: object, initial: object = None) -> bytes:
        file: UploadedFile | None = super().clean(data, initial)
        if not file:
            return b""
        if (file.size or 0) > LARGEST_KEY_FILE:
            raise forms.ValidationError("The file is larger than 1 MB, so it is not a key.")
        return file.read()


class KeyForm(forms.Form):
    key = SmallFileField(label="Key file", help_text="PKCS#12 (.p12, .pfx) or PEM.")
    key_password = PasswordField("off", label="Password of the key file", required=False)
    certificates = SmallFileField(
        label="Certificate and chain",
        required=False,
        help_text="PEM or DER. Needed only if the key file lacks them.",
    )
    password = PasswordField(label="Your own password")

    def clean_certificates(self) -> bytes:
        if content := self.cleaned_data["certificates"]:
            try:
                load_certificates(content)
            except SigningError as error:
                raise forms.ValidationError(str(error)) from None
        return content

    def clean(self) -> None:
        data = self.cleaned_data
        if {"key", "key_password", "certificates"} <= data.keys():
            try:
                self.signing_key = load_key(data["key"], data["key_password"], data["certificates"])
            except SigningError as error:
                self.add_error("key_password" if "password" in str(error) else "key", str(error))
