from django import template

from blowerlab.bench.models import Test
from blowerlab.logs.models import LogFile

register = template.Library()


@register.inclusion_tag("logs/facts.html")
def log_file_facts(test: Test) -> dict[str, list[LogFile]]:
    """A test's logger files, as entries of a description list."""
    return {"log_files": list(test.log_files.all())}
