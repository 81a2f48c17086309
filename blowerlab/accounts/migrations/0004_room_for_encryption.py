from django.db import migrations

from blowerlab.accounts.encryption import EncryptedField


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_single_sign_on")]
    operations = [
        migrations.AlterField(
            "user", "totp_secret", EncryptedField(blank=True, editable=False, max_length=255)
        )
    ]
