import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import blowerlab.core.uploads


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Instrument",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "tag",
                    models.CharField(
                        error_messages={"unique": "Another instrument has this tag."},
                        max_length=40,
                        unique=True,
                        verbose_name="asset tag",
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("serial_number", models.CharField(blank=True, max_length=100)),
                ("accuracy", models.CharField(max_length=60)),
                (
                    "range_low",
                    models.CharField(blank=True, max_length=60, verbose_name="range from"),
                ),
                (
                    "range_high",
                    models.CharField(blank=True, max_length=60, verbose_name="range to"),
                ),
                ("retired", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["tag"],
            },
        ),
        migrations.CreateModel(
            name="Stand",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "name",
                    models.CharField(
                        error_messages={"unique": "Another stand has this name."},
                        max_length=100,
                        unique=True,
                    ),
                ),
                ("place", models.CharField(blank=True, max_length=200)),
                ("piping", models.JSONField(blank=True, default=dict)),
                ("meter", models.JSONField(blank=True, null=True)),
                (
                    "drawing",
                    models.FileField(blank=True, upload_to=blowerlab.core.uploads.random_name),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("calibrated_on", models.DateField()),
                ("due_on", models.DateField()),
                ("certificate_number", models.CharField(blank=True, max_length=100)),
                ("laboratory", models.CharField(blank=True, max_length=200)),
                (
                    "found_within_class",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="found within its class"
                    ),
                ),
                (
                    "certificate",
                    models.FileField(blank=True, upload_to=blowerlab.core.uploads.random_name),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="equipment.instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["calibrated_on", "created_at"],
            },
        ),
        migrations.CreateModel(
            name="Package",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, editable=False
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("maker", models.CharField(max_length=200)),
                ("model", models.CharField(db_index=True, max_length=200)),
                ("serial_number", models.CharField(db_index=True, max_length=100)),
                (
                    "manufactured_on",
                    models.DateField(blank=True, null=True, verbose_name="date of manufacture"),
                ),
                ("order_number", models.CharField(blank=True, db_index=True, max_length=100)),
                (
                    "external_id",
                    models.CharField(
                        blank=True, db_index=True, max_length=100, verbose_name="external id"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("dynamic", "Dynamic (turbo, centrifugal)"),
                            ("positive_displacement", "Positive displacement (screw, lobe)"),
                        ],
                        max_length=21,
                    ),
                ),
                (
                    "volume_ratio",
                    models.FloatField(blank=True, null=True, verbose_name="internal volume ratio"),
                ),
                ("impeller_diameter", models.CharField(blank=True, max_length=60)),
                ("variable_speed", models.BooleanField(default=False)),
                ("variable_flow", models.BooleanField(default=False)),
                ("liquid_cooled", models.BooleanField(default=False)),
                ("rated_voltage", models.CharField(blank=True, max_length=60)),
                ("checklist", models.JSONField(blank=True, default=list, editable=False)),
                (
                    "customer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="packages",
                        to="accounts.customer",
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("external_id", ""), _negated=True),
                        fields=("external_id",),
                        name="package_external_id",
                        violation_error_code="unique",
                        violation_error_message="Another package has this external id.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="StandChannel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("quantity", models.CharField(max_length=30)),
                ("probe", models.PositiveSmallIntegerField(default=0)),
                ("unit", models.CharField(max_length=20)),
                (
                    "instrument",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="equipment.instrument",
                    ),
                ),
                (
                    "stand",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="channels",
                        to="equipment.stand",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("stand", "quantity", "probe"), name="stand_channel"
                    )
                ],
            },
        ),
    ]
