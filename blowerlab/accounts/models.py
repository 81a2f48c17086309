from typing import ClassVar, cast

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from blowerlab.core import uploads
from blowerlab.core.models import Record
from blowerlab.core.preferences import Preferences
from calculations.units import System


class Units(models.TextChoices):
    SI = "si", "Metric"
    US = "us", "US customary"


class Lab(models.Model):
    """The lab's own details and rules. There is one row, made at first-run set-up."""

    class Paper(models.TextChoices):
        A4 = "A4", "A4"
        LETTER = "Letter", "Letter"

    name = models.CharField(max_length=200)
    address = models.TextField(max_length=500)
    logo = models.FileField(
        upload_to=uploads.random_name, blank=True, validators=[uploads.validate_image]
    )
    time_zone = models.CharField(max_length=64, default="UTC")
    units = models.CharField(max_length=2, choices=Units, default=Units.SI)
    paper = models.CharField(max_length=6, choices=Paper, default=Paper.A4)
    report_prefix = models.SlugField(max_length=12, default="BL")
    independent_review = models.BooleanField(
        "The approver must not have taken the readings", default=True
    )
    require_second_factor = models.BooleanField("Reviewers need a second factor", default=False)
    timestamp_url = models.URLField("timestamp service (RFC 3161)", blank=True)

    def __str__(self) -> str:
        return self.name


class Customer(Record):
    name = models.CharField(max_length=200, db_index=True)
    address = models.TextField(max_length=500, blank=True)
    external_id = models.CharField("external id", max_length=100, blank=True)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["external_id"],
                condition=~Q(external_id=""),
                name="customer_external_id",
                violation_error_message="Another customer has this external id.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("accounts:customer", args=[self.pk])


class Role(models.TextChoices):
    TECHNICIAN = "technician"
    REVIEWER = "reviewer"
    ADMINISTRATOR = "administrator"
    CUSTOMER = "customer"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)


class User(Record, AbstractBaseUser):
    class DecimalMark(models.TextChoices):
        POINT = ".", "Decimal point: 1,234.5"
        COMMA = ",", "Decimal comma: 1.234,5"

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=150)
    role = models.CharField(max_length=13, choices=Role)
    customer = models.ForeignKey(
        Customer, models.PROTECT, null=True, blank=True, related_name="users"
    )
    is_active = models.BooleanField(default=True)
    units = models.CharField(max_length=2, choices=Units, default=Units.SI)
    decimal_mark = models.CharField(
        "number format", max_length=1, choices=DecimalMark, default=DecimalMark.POINT
    )

    # Set while the user acts through an API token, so that the history can name it.
    token_name = ""

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("email"),
                name="user_email_any_case",
                violation_error_message="Someone already has this email address.",
            ),
            models.CheckConstraint(
                condition=Q(role="customer", customer__isnull=False)
                | (~Q(role="customer") & Q(customer__isnull=True)),
                name="user_customer_matches_role",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def works_at_lab(self) -> bool:
        return self.role != Role.CUSTOMER

    @property
    def can_review(self) -> bool:
        return self.role in (Role.REVIEWER, Role.ADMINISTRATOR)

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    @property
    def preferences(self) -> Preferences:
        return Preferences(cast(System, self.units), self.decimal_mark)


class ApiToken(Record):
    """A program's key to the API. Only its hash is stored."""

    name = models.CharField(max_length=100)
    owner = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    secret_hash = models.CharField(max_length=64, unique=True, editable=False)
    can_write = models.BooleanField(default=False)
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, blank=True, related_name="+")
    expires_on = models.DateField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, editable=False)
    revoked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name
