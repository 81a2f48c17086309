"""The lab's details, at set-up and afterwards."""

from django import forms

from blowerlab.accounts.forms.access import NewPasswordForm
from blowerlab.accounts.forms.fields import EmailField
from blowerlab.accounts.models import Lab, User, time_zones
from blowerlab.core.conflicts import ConflictCheck


def _zone_choices() -> list[tuple[str, str]]:
    return [("", "Choose…"), *((zone, zone.replace("_", " ")) for zone in time_zones())]


class FirstAdministratorForm(NewPasswordForm):
    your_name = forms.CharField(max_length=150, widget=forms.TextInput({"autocomplete": "name"}))
    email = EmailField(help_text="You sign in with it.")
    decimal_mark = forms.ChoiceField(
        label="Number format",
        choices=User.DecimalMark.choices,
        help_text="How you type numbers. People you invite start with it too.",
    )


class NewLabForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        choices=_zone_choices, help_text="Every time is shown in this zone."
    )

    class Meta:
        model = Lab
        fields = ["name", "address", "time_zone", "units", "paper", "independent_review"]
        labels = {"name": "Lab name"}
        help_texts = {
            "address": "As it should stand on reports.",
            "units": "For reports, and for new users until they choose their own.",
            "independent_review": "Clear this in a one-person lab, or no one can approve a test.",
        }


class LabForm(ConflictCheck, NewLabForm):
    # Not the model's own field: the rule checks the upload before it is stored.
    logo = forms.FileField(
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text="A PNG or JPEG, for the head of each report.",
    )
    remove_logo = forms.BooleanField(required=False, label="Remove the logo")

    class Meta(NewLabForm.Meta):
        fields = [
            *NewLabForm.Meta.fields,
            *("report_prefix", "require_second_factor", "timestamp_url"),
        ]
        help_texts = {
            **NewLabForm.Meta.help_texts,
            "report_prefix": "Report numbers start with it.",
            "require_second_factor": (
                "Reviewers and administrators must add an authenticator app before they go on."
            ),
            "timestamp_url": "The service attests when each report was signed.",
        }
        error_messages = {
            "report_prefix": {"invalid": "Use only letters, digits, hyphens and underscores."}
        }
