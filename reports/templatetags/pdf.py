"""Filters that only printed pages need."""

import re

from django import template

register = template.Library()


@register.filter
def unbroken(expression: str) -> str:
    """Let a line break only at an operator: never inside a unit, or between it and its number."""
    joined = re.sub(r"(?<=\d) (?![×+−/=] )", "\N{NO-BREAK SPACE}", expression)
    return re.sub(r"(?<=\S)/(?=\S)|\)(?=\^)", "\\g<0>\N{WORD JOINER}", joined)


@register.filter
def one_line(address: str) -> str:
    return ", ".join(filter(None, (line.strip(" ,") for line in address.splitlines())))


@register.filter
def uncapitalised(heading: str) -> str:
    return heading[:1].lower() + heading[1:]


@register.filter
def one_word(text: str) -> str:
    """Keep a value and its unit on one line. In a large table, a `nowrap` span costs memory."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")
