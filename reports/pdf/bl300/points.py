"""A report's points: their numbers and headings, and ways to group them."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from calculations.bl300.shapes import PointResult
from calculations.checks import listed
from calculations.testfile import values
from calculations.testfile.bl300 import GuaranteePoint
from calculations.units import Quantity

Key = TypeVar("Key", bound=Hashable)
Point = TypeVar("Point", bound=PointResult)

MOST_POINTS = 5  # in a table that has a column for each


class NumberedPoint(PointResult):
    number: int
    heading: str  # "Point 2: Summer"
    short_name: str  # empty if the point has no name of its own
    typed: dict[str, Quantity]  # its guarantee, as it was entered


def numbered(
    points: Sequence[PointResult], entries: Sequence[GuaranteePoint] = ()
) -> list[NumberedPoint]:
    """`entries` are the same points in the test file."""
    named: list[NumberedPoint] = []
    for number, point in enumerate(points, 1):
        plain = f"Point {number}"
        own = "" if point["name"] == plain else point["name"]
        heading = f"{plain}: {own}" if own else plain
        typed = _typed(entries[number - 1]) if entries else {}
        named.append(
            {**point, "number": number, "heading": heading, "short_name": own, "typed": typed}
        )
    return named


def _typed(entry: GuaranteePoint) -> dict[str, Quantity]:
    entered = values.enter(values.Guarantee, entry.guarantee, ())
    return {name: found[0] for name, found in entered.typed.items()}


def grouped(
    points: Sequence[NumberedPoint], keys: Callable[[NumberedPoint], Iterable[Key]]
) -> list[tuple[Key, str]]:
    """Each distinct key that the points give, and where it holds, such as "points 1 and 3".

    Where it holds is an empty text if every point gives that key.
    """
    numbers: dict[Key, list[int]] = {}
    for point in points:
        for key in keys(point):
            numbers.setdefault(key, []).append(point["number"])
    return [
        (key, "" if len(found) == len(points) else points_in_words(found))
        for key, found in numbers.items()
    ]


def points_in_words(numbers: Sequence[int]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"points {numbers[0]} to {numbers[-1]}"
    return f"{'points' if numbers[1:] else 'point'} {listed(map(str, numbers))}"


def in_columns(points: Sequence[Point], most: int = MOST_POINTS) -> list[Sequence[Point]]:
    """Share the points evenly among the fewest tables: twelve make three tables of four."""
    if not points:
        return []
    columns = math.ceil(len(points) / math.ceil(len(points) / most))
    return [points[start : start + columns] for start in range(0, len(points), columns)]
