"""Fields that several forms share."""

from typing import Any

from django import forms


class EmailField(forms.EmailField):
    def __init__(self, autocomplete: str = "username", **options: Any) -> None:
        widget = forms.EmailInput({"autocomplete": autocomplete})
        super().__init__(max_length=254, widget=widget, **options)


class PasswordField(forms.CharField):
    """A password, taken exactly as typed and never sent back to the browser."""

    def __init__(self, autocomplete: str = "current-password", **options: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": autocomplete})
        super().__init__(strip=False, max_length=1000, widget=widget, **options)


class CodeField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
        super().__init__(label="Six-digit code", max_length=20, widget=widget, **options)
