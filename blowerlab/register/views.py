"""The import's page, and its template."""

import base64
import io

import xlsxwriter
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.core import uploads
from blowerlab.logs.reading import Ambiguous, LogError
from blowerlab.register.columns import COLUMNS, MAX_BYTES, find_table
from blowerlab.register.entries import read_entries
from blowerlab.register.importing import import_register

QUESTIONS = ("sheet", "decimal_mark", "date_order", "percent")


@staff_only
@uploads.accepts(MAX_BYTES)
def import_page(request: LabRequest) -> HttpResponse:
    """The page carries the file and the answers from step to step, so the server keeps nothing."""
    context: dict[str, object] = {"columns": COLUMNS.values()}
    if request.method == "POST":
        answers = {key: request.POST[key] for key in QUESTIONS if key in request.POST}
        try:
            name, data = _file(request)
            context |= {
                "name": name,
                "content": base64.b64encode(data).decode(),
                "answers": answers,
            }
            table = find_table(data, answers)
            entries = read_entries(table, answers)
        except Ambiguous as question:
            context["question"] = question
        except LogError as error:
            context["error"] = str(error)
        else:
            done = import_register(request.user, entries, previewed=request.POST.get("digest", ""))
            if done.is_stored:
                new, updated = len(done.new), len(done.updated)
                summary = f"Registered {new} instrument{pluralize(new)} and updated {updated}."
                messages.success(request, summary)
                return redirect("equipment:instruments")
            context |= {"preview": done, "unread": table.unread}
            context["overtaken"] = "digest" in request.POST
    return render(request, "register/import.html", context)


@staff_only
def template(request: LabRequest) -> FileResponse:
    """Its cells are text, or the spreadsheet would turn 0.1 % into 0.001 and 007 into 7."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Instruments"), book.add_format({"bold": True})
        as_text, as_date = (book.add_format({"num_format": one}) for one in ("@", "yyyy-mm-dd"))
        for place, (name, column) in enumerate(COLUMNS.items()):
            sheet.set_column(place, place, 20, as_date if name.endswith("_on") else as_text)
            sheet.write_string(0, place, column.heading, bold)
            sheet.data_validation(
                *(1, place, 1, place),
                {"validate": "any", "input_message": f"Such as {column.example}"},
            )
        sheet.freeze_panes(1, 1)
    content.seek(0)
    return uploads.download(content, "instruments.xlsx")


def _file(request: LabRequest) -> tuple[str, bytes]:
    if upload := request.FILES.get("file"):
        return str(upload.name), upload.read(MAX_BYTES + 1)
    if "content" not in request.POST:
        raise LogError("Choose a file first.")
    try:
        return request.POST.get("name", ""), base64.b64decode(
            request.POST["content"], validate=True
        )
    except ValueError:
        raise LogError("The file was damaged on its way. Choose it again.") from None
