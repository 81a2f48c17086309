from html import escape

from django import template
from django.utils.safestring import SafeString

from blowerlab.core.preferences import localized
from blowerlab.core.templatetags.ui import badge
from calculations.checks import Check, finding

register = template.Library()
register.filter("finding", finding)


@register.filter
def cells(check: Check) -> SafeString:
    """A check's row up to its remark. The live guidance has thirty, and a template is slower."""
    return SafeString(
        f'<th scope="row">{escape(check["label"])}</th>'
        f'<td class="nowrap">{escape(check["clause"])}</td>'
        f'<td class="numeric">{escape(localized(check["text"]))}</td>'
        f'<td class="nowrap">{escape(localized(check["limits"]))}</td>'
        f"<td>{badge(check['status'])}</td>"
    )


@register.filter
def plain_row(check: Check) -> SafeString:
    """The whole row of a check that is not violated, and so has no link and no agreement."""
    remark = "" if check["status"] == "ok" else escape(localized(check["message"]))
    return SafeString(f'<tr class="{check["status"]}">{cells(check)}<td>{remark}</td></tr>')
