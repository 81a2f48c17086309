from blowerlab.core.errors import StaleError


def require_version(current: int, expected: int | None) -> None:
    """Refuse a change that was made against an older state of the record."""
    if expected is not None and expected != current:
        raise StaleError("Someone changed this after you opened it. Look at their change first.")
