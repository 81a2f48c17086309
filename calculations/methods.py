"""The registry of methods. Every list of them, and every choice between them, starts here."""

from dataclasses import dataclass
from typing import Literal

# A test has guarantee points, reading sets and a verdict. A study has one form of inputs.
Kind = Literal["test", "study"]


@dataclass(frozen=True, slots=True)
class Method:
    name: str  # as a test file and a result spell it
    label: str
    kind: Kind
    module: str  # has the pydantic model `Document`, and `evaluate(document) -> Evaluation`


METHODS = {
    method.name: method
    for method in (
        Method("bl300", "BL 300 acceptance test", "test", "calculations.testfile.bl300"),
        Method(
            "characteristic",
            "Characteristic curves",
            "study",
            "calculations.testfile.characteristic",
        ),
        Method("fan_conversion", "Fan conversion", "study", "calculations.testfile.fan"),
        Method("impeller", "Impeller design", "study", "calculations.testfile.impeller"),
    )
}


def names_of(kind: Kind) -> list[str]:
    """
    >>> names_of("test")
    ['bl300']
    """
    return [method.name for method in METHODS.values() if method.kind == kind]
