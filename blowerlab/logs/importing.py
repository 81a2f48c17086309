"""The rule that turns a window of a log into reading sets."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from django.core.files import File

from blowerlab.accounts.models import Lab, User
from blowerlab.bench.editing import editing
from blowerlab.bench.models import Point, ReadingSet, Run
from blowerlab.bench.readings import add_reading_sets
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from blowerlab.logs.files import add_log_file, contents_of
from blowerlab.logs.minutes import merge, moment_of
from blowerlab.logs.models import LogFile
from blowerlab.logs.plan import Plan, proposed_meanings, remember
from blowerlab.logs.steady import Window
from calculations.bl300.quantities import READING_QUANTITIES


def import_window(user: User, plan: Plan, window: Window) -> list[ReadingSet]:
    """Add a set for each minute of the window that the run does not have yet."""
    point, test = plan.point, plan.point.test
    if refusal := " ".join(plan.obstacles()) or why_not(plan, window):
        raise RefusedError(refusal)
    setup = point.inputs
    with editing(test):
        point.refresh_from_db(fields=["meter"])
        if point.inputs != setup:
            raise RefusedError("The test's stand has just been changed. Look at the run again.")
        files = _files_of(plan)
        counted = set(
            point.sets.filter(run=plan.run, struck_at=None).values_list("time", flat=True)
        )
        entries = [one.entry for one in plan.sets.within(window)]
        new = add_reading_sets(user, point, entries, run=plan.run, source=_source(plan, files))
        if clash := next((one for one in new if one.time in counted), None):
            raise RefusedError(
                f"This run already has a set for {_local(clash.time)} with other values. "
                "Strike out the earlier sets of these minutes, then import again."
            )
        if new:
            test.log_files.filter(pk__in=[file.pk for file in files]).update(used=True)
            history.record(user, test, f"Mapped the log's channels for “{point}”", _mapping(plan))
            if test.stand:
                remember(test.stand, plan.mapped)
    return new


def import_logs(
    user: User,
    point: Point,
    uploads: Iterable[File],
    *,
    run: str = Run.MAIN,
    constants: Mapping[str, str] | None = None,
) -> list[ReadingSet]:
    """A whole import with every proposal accepted. What the page would ask is refused here."""
    channels = []
    for upload in uploads:
        contents = contents_of(add_log_file(user, point.test, upload))
        if not contents.channels:
            asked = contents.question[1] if contents.question else "When was it logged?"
            raise RefusedError(f"{upload.name}: {asked}")
        channels.append(contents.channels)
    merged = merge(channels)
    mapped = list(zip(merged, proposed_meanings(point.test, merged), strict=True))
    plan = Plan(point, run, mapped, constants or {})
    if obstacles := plan.obstacles():
        raise RefusedError(" ".join(obstacles))
    if not (window := plan.best_window()):
        raise RefusedError("The log has no steady window.")
    return import_window(user, plan, window)


def why_not(plan: Plan, window: Window) -> str:
    """Why the window makes no sets, if it makes none. A faulty minute is never just skipped."""
    sets = plan.sets.within(window)
    if not sets:
        return "No whole minute in this window has all the channels."
    if faulty := next((one for one in sets if one.problems), None):
        problem = faulty.problems[0]
        label = READING_QUANTITIES[str(problem.path[0])].label.lower()
        return f"At {_local(moment_of(faulty.minute))}, the {label}: {problem.message}"
    return ""


def _local(moment: datetime | None) -> str:
    assert moment is not None
    return f"{moment.astimezone(Lab.objects.get().zone):%Y-%m-%d %H:%M}"


def _files_of(plan: Plan) -> list[LogFile]:
    hashes = {sha256 for channel, _ in plan.used for sha256 in channel.files}
    files = list(plan.point.test.log_files.filter(sha256__in=hashes))
    if len(files) < len(hashes):
        raise RefusedError("One of the files has just been removed. Upload it again.")
    return files


def _source(plan: Plan, files: list[LogFile]) -> str:
    typed = ", ".join(READING_QUANTITIES[name].label.lower() for name in plan.constants)
    return ", ".join(file.name for file in files) + (f" ({typed} typed once)" if typed else "")


def _mapping(plan: Plan) -> list[history.Change]:
    """Enough for a reader of the history to make the same sets from the originals."""
    origins = [(m.quantity, f"column “{c.name}” in {m.unit}") for c, m in plan.used]
    origins += [(name, f"{value}, typed once") for name, value in plan.constants.items()]
    return [(READING_QUANTITIES[name].label, "", origin) for name, origin in origins]
