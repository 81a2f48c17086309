"""Faults in what the user gave, each tied to the field it belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NoReturn

Path = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault. An empty path means the document as a whole."""

    path: Path
    message: str

    @property
    def field(self) -> str:
        """The dotted path, such as `points.0.readings.2.speed`."""
        return ".".join(map(str, self.path))

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.path else self.message


class InputError(ValueError):
    """The input cannot be evaluated; `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def reject(field: str, message: str) -> NoReturn:
    """Refuse the input, naming the one field to change."""
    raise InputError([Problem((field,), message)])
