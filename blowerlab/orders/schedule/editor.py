"""The grid and its import, as the pages of a test and of an order both have them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.http import HttpRequest

from blowerlab.bench.documents import Document
from blowerlab.orders.schedule.columns import COLUMNS, ID
from blowerlab.orders.schedule.entries import checked
from blowerlab.orders.schedule.grid import INPUTS, ScheduleGrid
from blowerlab.orders.schedule.importing import ScheduleImport
from blowerlab.studies.forms.grid import Column, Grid
from calculations.errors import InputError, Problem


class ScheduleEditor:
    """`orders/schedule_editor.html` shows it. An import fills the grid, and saves nothing."""

    def __init__(self, request: HttpRequest, stored: Iterable[Document]) -> None:
        self.importing: ScheduleImport | None = None
        self.is_filled = False  # from a file, just now
        self.stored = list(stored)
        action = request.POST.get("action")
        if not action and (_file_in(request) or "import-waits" in request.POST):
            action = "import"  # saving now would drop the file without a word
        self.wants_saving = bool(request.POST) and action not in ("import", "keep")
        if not request.POST:
            self.grid = ScheduleGrid.of(self.stored)
            return
        self.grid = ScheduleGrid.posted(INPUTS, request.POST)
        if action == "import":
            self._import(request)

    def entries(self) -> list[Document]:
        """A point that someone has removed meanwhile comes back as a new one."""
        known = {entry.get("id") for entry in self.stored}
        return [
            {key: value for key, value in entry.items() if key != "id" or value in known}
            for entry in self.grid.entries()
        ]

    @contextmanager
    def errors_shown(self, *prefix: str) -> Iterator[None]:
        """Put the faults of entries, whose paths start with `prefix`, at their cells."""
        try:
            yield
        except InputError as error:
            others = []
            for problem in error.problems:
                inside = Problem(problem.path[len(prefix) :], problem.message)
                if problem.path[: len(prefix)] != prefix or not self.grid.show(inside):
                    others.append(problem)
            if others:
                raise InputError(others) from None

    def _import(self, request: HttpRequest) -> None:
        self.importing = ScheduleImport(COLUMNS, request.POST, _file_in(request))
        is_confirmed = "import-name_column" in self.importing.posted
        self.importing.accept_proposals()
        read = self.importing.grid()
        if read and (is_confirmed or not self.grid.rows):  # rows are replaced only on request
            self.grid, self.is_filled = self._with_ids(read), True
            entries = self.grid.entries()
            if not self.grid.has_errors:  # what would stop the saving shows in the preview
                with suppress(InputError), self.errors_shown():
                    checked(entries, variable_speed=True, needs_weights=False)

    def _with_ids(self, read: Grid) -> ScheduleGrid:
        """A row takes the place of the stored point of its name, which may have readings."""
        ids = {entry["name"]: str(entry.get("id", "")) for entry in self.stored}
        rows = [[ids.pop(row[0].text, ""), *(cell.text for cell in row)] for row in read.rows]
        return ScheduleGrid([Column(ID, ""), *read.columns], rows)


def _file_in(request: HttpRequest) -> UploadedFile | None:
    if pasted := request.POST.get("pasted", "").strip("\r\n"):
        return request.FILES.get("file") or SimpleUploadedFile("The pasted table", pasted.encode())
    return request.FILES.get("file")
