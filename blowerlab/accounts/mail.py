"""Plain-text email in which nothing that a user typed can become a header."""

import logging
import re

from django.conf import settings
from django.core.mail import EmailMessage

logger = logging.getLogger(__name__)

LONGEST_SUBJECT = 150


def send(address: str, subject: str, body: str) -> bool:
    """Send one message, and say whether a mail server took it. Never raises for a failed delivery.

    A lab without a mail server keeps the message in its data folder, which counts as not sent.
    """
    message = EmailMessage(_one_line(subject), body, to=[address])
    try:
        message.send()
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors; a bad address is not
        logger.error("An email could not be sent: %s", error)
        return False
    return settings.EMAIL_CONFIGURED


def _one_line(text: str) -> str:
    # A mail program would decode "=?...?=" (RFC 2047), line breaks and all.
    return re.sub(r"[\s\x00-\x1f\x7f]+", " ", text).replace("=?", "= ?").strip()[:LONGEST_SUBJECT]
