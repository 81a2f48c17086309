"""Choosing the lab's signing key. No form takes a token's module or its PIN."""

from cryptography.x509 import Certificate
from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from blowerlab.accounts.forms.fields import PasswordField
from reports import keyring
from reports.signing.certificates import SigningError, chain_of, describe, load_certificates
from reports.signing.keys import SigningKey, load_key

LARGEST_KEY_FILE = 1024 * 1024


class SmallFileField(forms.FileField):
    """Cleans to the file's content."""

    def clean(self, data: object, initial: object = None) -> bytes:
        file: UploadedFile | None = super().clean(data, initial)
        if not file:
            return b""
        if (file.size or 0) > LARGEST_KEY_FILE:
            raise forms.ValidationError("The file is larger than 1 MB, so it is not a key.")
        return file.read()


class CertificatesField(SmallFileField):
    def clean(self, data: object, initial: object = None) -> bytes:
        if content := super().clean(data, initial):
            try:
                load_certificates(content)
            except SigningError as error:
                raise forms.ValidationError(str(error)) from None
        return content


class KeyForm(forms.Form):
    key = SmallFileField(label="Key file", help_text="PKCS#12 (.p12, .pfx) or PEM.")
    key_password = PasswordField("off", label="Password of the key file", required=False)
    certificates = CertificatesField(
        label="Certificate and chain",
        required=False,
        help_text="PEM or DER. Needed only if the key file lacks them.",
    )
    password = PasswordField(label="Your own password")

    def clean(self) -> None:
        data = self.cleaned_data
        if {"key", "key_password", "certificates"} <= data.keys():
            try:
                self.signing_key = load_key(data["key"], data["key_password"], data["certificates"])
            except SigningError as error:
                self.add_error("key_password" if "password" in str(error) else "key", str(error))


class TokenKeyForm(forms.Form):
    prefix = "token"

    key = forms.ChoiceField()  # its choices come from the token
    chain = CertificatesField(
        label="Its issuers’ certificates",
        required=False,
        help_text="PEM or DER. Needed only if the token lacks them.",
    )
    password = PasswordField(label="Your own password")

    def __init__(self, on_token: list[Certificate], posted: HttpRequest | None = None) -> None:
        super().__init__(*((posted.POST, posted.FILES) if posted else ()))
        self.on_token = {describe(each).fingerprint: each for each in on_token}
        issuers = {link for each in on_token for link in chain_of(each, on_token)}
        latest_first = sorted(on_token, key=lambda each: each.not_valid_after_utc, reverse=True)
        offered = [describe(each) for each in latest_first if each not in issuers]
        self.fields["key"] = forms.ChoiceField(
            label="Certificate on the token",
            choices=[
                (each.fingerprint, f"{each.name}, valid until {each.expires:%Y-%m-%d}")
                for each in offered
            ],
        )

    @property
    def signing_key(self) -> SigningKey:
        certificate = self.on_token[self.cleaned_data["key"]]
        uploaded = self.cleaned_data["chain"]
        others = [*self.on_token.values(), *(load_certificates(uploaded) if uploaded else [])]
        return keyring.token().key(certificate, chain_of(certificate, others))
