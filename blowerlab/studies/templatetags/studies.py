from django import template

from blowerlab.bench.models import Test
from blowerlab.studies.display import display_of
from blowerlab.studies.display.characteristic import speed_of
from blowerlab.studies.editor import Editor
from blowerlab.studies.inputs import as_test_file

register = template.Library()
register.simple_tag(display_of)
register.filter(speed_of)


@register.simple_tag
def file_of(editor: Editor | None, test: Test | None) -> dict[str, object]:
    """The inputs that a page's result comes from: its form's, or else the stored study's."""
    if editor:
        return as_test_file(editor.form.method, editor.form.inputs)
    return {"method": test.method, **test.inputs} if test else {}
