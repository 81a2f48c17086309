"""Filling a study's grid from a table of numbers, which is read as a logger file is."""

import math
import re
from collections.abc import Mapping
from typing import Any

from blowerlab.core import preferences
from blowerlab.logs.reading import Answers, Log, LogError, read_log
from blowerlab.studies.forms.mapping import MAX_BYTES, Heading, MappingForm, words_of
from blowerlab.studies.methods import Input
from calculations.testfile.study import MAX_POINTS

__all__ = ["HEADINGS", "MAX_BYTES", "ImportForm"]

# What a heading may say, beside the column's own name and label.
HEADINGS = {
    "speed": r"n|rpm|(shaft |measured )?speed",
    "inlet_pressure": r"p ?1|p in|(inlet|suction) press\w*",
    "inlet_temperature": r"t ?1|t in|(inlet|suction) temp\w*",
    "outlet_temperature": r"t ?2|t out|(outlet|delivery|discharge) temp\w*",
    "meter_differential": r".*(orifice|meter).*",
    "static_pressure_rise": r"[dδ]p ?static|(static )?pressure rise",
    "power": r"(brake |shaft )?power|b ?p",
    "flow": r"q|(air ?|volume )?flow( rate)?",
    "total_pressure": r"p ?t|(fan )?total press\w*",
    "velocity_pressure": r"p ?v|(fan )?(velocity|dynamic) press\w*",
}


class ImportForm(MappingForm[Log]):
    @property
    def log(self) -> Log | None:
        return self.table

    def read(self, data: bytes, answers: Mapping[str, Any]) -> Log:
        log = read_log(data, Answers(**answers))
        if log.rows > MAX_POINTS:
            raise LogError(
                f"The file has {log.rows} rows, and a study holds {MAX_POINTS} points. "
                "Save one row for each point."
            )
        return log

    def fits(self, column: Heading, entry: Input) -> bool:
        words = words_of(column.name)
        own = (entry.name.replace("_", " "), entry.label.casefold())
        return words in own or bool(re.fullmatch(HEADINGS.get(entry.name, "(?!)"), words))

    def cells(self, table: Log, index: int, entry: Input) -> list[str]:
        return [
            "" if math.isnan(value) else preferences.localized(f"{value:.15g}")
            for value in table.columns[index].values
        ]
