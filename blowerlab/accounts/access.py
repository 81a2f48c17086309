"""Who may open a view. Every page but the public ones carries one of these decorators."""

from collections.abc import Callable
from functools import wraps

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from blowerlab.accounts.models import Lab, User
from blowerlab.core.errors import RefusedError


class LabRequest(HttpRequest):
    """A request by a signed-in user of a lab that has been set up."""

    user: User
    lab: Lab


View = Callable[..., HttpResponseBase]


def _only(allowed: Callable[[User], bool]) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: LabRequest, *args: object, **kwargs: object) -> HttpResponseBase:
            if not allowed(request.user):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return guarded

    return decorate


staff_only = _only(lambda user: user.works_at_lab)
reviewers_only = _only(lambda user: user.can_review)
administrators_only = _only(lambda user: user.is_administrator)


def require_staff(user: User) -> None:
    """For rules, which the API and commands reach without passing a view's decorator."""
    if not user.works_at_lab:
        raise RefusedError("Only the lab's staff may do this.")


def require_administrator(user: User) -> None:
    if not user.is_administrator:
        raise RefusedError("Only an administrator may do this.")
