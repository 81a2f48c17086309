from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_tokens_of_former_administrators")]
    operations = [
        migrations.AddField(
            "user", "oidc_issuer", models.CharField(blank=True, editable=False, max_length=255)
        ),
        migrations.AddField(
            "user", "oidc_subject", models.CharField(blank=True, editable=False, max_length=255)
        ),
        migrations.AddConstraint(
            "user",
            models.UniqueConstraint(
                condition=~models.Q(oidc_subject=""),
                fields=("oidc_issuer", "oidc_subject"),
                name="user_provider_account",
            ),
        ),
    ]
