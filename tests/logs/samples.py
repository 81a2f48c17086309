from pathlib import Path

from blowerlab.logs.reading import Answers, read_log

FILES = Path(__file__).with_name("files")


def sample(name):
    return (FILES / name).read_bytes()


def read(text, encoding="utf-8", **answers):
    return read_log(text.encode(encoding), Answers(**answers))


def values(log, name):
    """A column's values, with None where it has none."""
    column = next(column for column in log.columns if column.name == name)
    return [None if value != value else value for value in column.values.tolist()]


def left_out(log):
    return {(o.reason, o.column): o.lines for o in log.omissions}
