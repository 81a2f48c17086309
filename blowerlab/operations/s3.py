"""File storage in an S3-compatible bucket, for labs whose machines share no disk."""

from typing import IO

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage

from blowerlab.operations.storage import StorageError


class BucketStorage(S3Storage):
    """Behaves as `FolderStorage` does: it never replaces a file, and fails with one clear error."""

    file_overwrite = False
    client_config = Config(
        connect_timeout=5,
        read_timeout=30,
        retries={"total_max_attempts": 3},
        # Several compatible stores are reported to refuse the checksums that boto3 adds unasked.
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )

    def save(self, name: str | None, content: IO[bytes], max_length: int | None = None) -> str:
        try:
            return super().save(name, content, max_length)
        except ClientError as error:
            raise StorageError(error.response["Error"].get("Code", "refused")) from error
        except (Boto3Error, BotoCoreError) as error:
            raise StorageError("the bucket cannot be reached") from error
