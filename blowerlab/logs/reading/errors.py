"""Why a file was not read."""


class LogError(ValueError):
    """The file cannot be read. The message is for people: the cause, then the fix."""


class NoTable(LogError):
    """The file or sheet holds no rows of readings."""

    def __init__(self) -> None:
        super().__init__(
            "No table of readings was found. A log has one row for each moment, "
            "with its time and at least one number."
        )


class Ambiguous(LogError):
    """The file can be read in several ways. `key` is the field of `Answers` that settles it."""

    def __init__(self, key: str, question: str, choices: dict[str, str]) -> None:
        super().__init__(question)
        self.key = key
        self.choices = choices
