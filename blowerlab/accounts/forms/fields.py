"""Fields that several forms share."""

from typing import Unpack

from django import forms
from django.conf import settings

from blowerlab.core.form_arguments import FieldOptions


class EmailField(forms.EmailField):
    def __init__(self, autocomplete: str = "username", **options: Unpack[FieldOptions]) -> None:
        widget = forms.EmailInput({"autocomplete": autocomplete})
        super().__init__(max_length=254, widget=widget, **options)


class PasswordField(forms.CharField):
    """A password, taken exactly as typed and never sent back to the browser."""

    def __init__(
        self, autocomplete: str = "current-password", **options: Unpack[FieldOptions]
    ) -> None:
        widget = forms.PasswordInput({"autocomplete": autocomplete})
        super().__init__(strip=False, max_length=1000, widget=widget, **options)


class FreshSignInField(forms.CharField):
    """Takes no input. It tells a user of single sign-on how they confirm the form on `page`."""

    def __init__(self, *, page: str, is_done: bool, comes_first: bool) -> None:
        super().__init__(required=False, disabled=True)
        self.template_name = "accounts/fresh_sign_in.html"
        self.page, self.is_done, self.comes_first = page, is_done, comes_first
        self.provider = settings.OIDC_NAME


class CodeField(forms.CharField):
    def __init__(self, **options: Unpack[FieldOptions]) -> None:
        widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
        options.setdefault("label", "Six-digit code")
        super().__init__(max_length=20, widget=widget, **options)
