"""Searching in any case, alike on every database.

SQLite, and PostgreSQL without a locale, know the cases of A to Z only. A word with other letters
is therefore sought as a pattern that spells out both cases of each.
"""

import re
import unicodedata
from typing import TypeVar

from django.db.models import Model, Q, QuerySet
from django.db.models.functions import Upper
from django.db.models.lookups import Regex

Row = TypeVar("Row", bound=Model)

MOST_WORDS = 5

# What `casefold` makes of the letters that have no simple pair of cases.
_IRREGULAR = {"ss": "(SS|ß|ẞ)", "σ": "[σςΣ]", "i\u0307": "(İ|I\u0307)"}
_LETTER = re.compile("|".join([*_IRREGULAR, "."]))


def folded(text: str) -> str:
    """One spelling for every case, and for an Ö that was typed as O and two dots."""
    return unicodedata.normalize("NFC", text).casefold()


def containing(rows: QuerySet[Row], typed: str, *fields: str) -> QuerySet[Row]:
    """The rows that hold every typed word, each in one field or another."""
    return rows.filter(*(in_any(word, *fields) for word in words_of(typed)))


def words_of(typed: str) -> list[str]:
    return typed.split()[:MOST_WORDS]


def in_any(word: str, *fields: str) -> Q:
    """Either way it compares `upper(field)`, so one index serves both."""
    sought = folded(word)
    if sought.isascii() and "ss" not in sought:
        return Q(*((f"{field}__icontains", sought) for field in fields), _connector=Q.OR)
    pattern = "".join(map(_in_any_case, _LETTER.findall(sought)))
    return Q(*(Regex(Upper(field), pattern) for field in fields), _connector=Q.OR)


def _in_any_case(letter: str) -> str:
    upper = letter.upper()
    if letter in _IRREGULAR:
        return _IRREGULAR[letter]
    if letter.isascii() or upper == letter:
        return re.escape(upper)
    return f"[{letter}{upper}]"
