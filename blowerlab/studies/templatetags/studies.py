from django import template

from blowerlab.studies.display import display_of
from blowerlab.studies.display.characteristic import speed_of

register = template.Library()
register.simple_tag(display_of)
register.filter(speed_of)
