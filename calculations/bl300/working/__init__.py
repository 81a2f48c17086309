"""One point's calculation step by step, in the order of Appendix B."""

from calculations.bl300.point import Point
from calculations.bl300.working.correction import (
    write_comparison,
    write_correction,
    write_similarity,
    write_two_speed,
)
from calculations.bl300.working.guarantee import write_guarantee, write_referral
from calculations.bl300.working.runs import write_run
from calculations.units import System
from calculations.working import Sheet, Step


def point_steps(point: Point, units: System) -> list[Step]:
    sheet, run, drive, correction = Sheet(units), point.run, point.drive_run, point.correction
    write_guarantee(sheet, point)
    if run is None or correction is None:
        return sheet.steps
    write_run(sheet, run, point.setup, "te", "Similarity run" if drive else "Test")
    write_similarity(sheet, point, run)
    write_correction(sheet, point, correction)
    if drive:
        write_run(sheet, drive, point.setup, "dr", "Drive run")
        write_two_speed(sheet, point, correction, [run, drive])
    if point.setup.checklist.corrects:
        write_referral(sheet, point)
    write_comparison(sheet, point, correction)
    return sheet.steps
