from typing import NoReturn

from calculations.errors import InputError, Problem


def reject(field: str, message: str) -> NoReturn:
    """Refuse the input, naming the one field to change."""
    raise InputError([Problem((field,), message)])
