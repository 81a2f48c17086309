from pathlib import Path

from django.core.files.base import ContentFile

from blowerlab.logs.reading import Answers, read_log
from tests.factories import case, make_test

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


def upload(name, content=None):
    return ContentFile(sample(name) if content is None else content, name)


def empty_point(user, customer):
    """The guarantee of the standard's first worked example, with no readings yet."""
    document = case("bl300-example-1-dynamic")
    document["points"][0]["readings"] = []
    return make_test(user, customer, document).points.get()
