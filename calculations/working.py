"""One step of a calculation shown in full. Every method's working is a list of these."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True, slots=True)
class Step:
    """Reads as: symbol = formula = numbers = result.

    The texts are plain Unicode, with `_x` or `_{xx}` for a subscript and `^{..}` for a power.
    """

    title: str
    symbol: str
    formula: str
    numbers: str  # the formula with the values that were used put in
    result: str  # with its unit
    clause: str = ""
    section: str = ""  # the heading that the step stands under

    def as_dict(self) -> dict[str, str]:
        return asdict(self)
