"""The pages that a visitor sees before they have a session."""

from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from blowerlab.accounts import labs, passwords, second_factor, sessions
from blowerlab.accounts.forms.access import (
    CodeForm,
    ForgottenPasswordForm,
    NewPasswordForm,
    SignInForm,
)
from blowerlab.accounts.forms.lab import FirstAdministratorForm, NewLabForm
from blowerlab.accounts.models import Lab, User
from blowerlab.core.forms import errors_shown_on

# Public, or signing out of an expired session would lead through sign-in and back here.
sign_out = login_not_required(auth_views.LogoutView.as_view())


@login_not_required
@never_cache
@sensitive_post_parameters()
def set_up(request: HttpRequest) -> HttpResponse:
    if Lab.objects.exists():
        if request.method == "POST":
            messages.error(request, labs.ALREADY_SET_UP)
        return redirect("accounts:sign-in")
    form = FirstAdministratorForm(request.POST or None)
    lab_form = NewLabForm(request.POST or None, initial={"time_zone": ""})
    if form.is_valid() and lab_form.is_valid():
        data = form.cleaned_data
        with errors_shown_on(form):
            administrator = labs.set_up(
                lab_form.instance,
                name=data["your_name"],
                email=data["email"],
                password=data["new_password"],
                decimal_mark=data["decimal_mark"],
            )
            sessions.start(request, administrator)
            messages.success(request, "The lab is set up. Invite colleagues under Settings.")
            return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "accounts/set_up.html", {"form": form, "lab_form": lab_form})


@login_not_required
@never_cache
@sensitive_post_parameters()
def sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and request.method != "POST":
        return redirect(destination(request))
    form = SignInForm(request, request.POST or None)
    if form.is_valid():
        return admit(request, form.get_user(), destination(request))
    provider = settings.OIDC_NAME if settings.OIDC_ISSUER else ""
    context = {"form": form, "title": "Sign in", "provider": provider}
    return render(request, "accounts/sign_in.html", context)


@login_not_required
@never_cache
def enter_code(request: HttpRequest) -> HttpResponse:
    user = sessions.user_awaiting_code(request)
    if user is None:
        return go_on_to("accounts:sign-in", destination(request))
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with errors_shown_on(form):
            second_factor.check_code(user, form.cleaned_data["code"])
            sessions.start(request, user)
            return redirect(destination(request))
    return render(request, "accounts/enter_code.html", {"form": form, "title": "Enter your code"})


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    if not settings.EMAIL_CONFIGURED:
        return render(request, "accounts/no_email.html")
    form = ForgottenPasswordForm(request.POST or None)
    if form.is_valid():
        email = form.cleaned_data["email"]
        passwords.request_reset(email)
        messages.info(
            request,
            f"If {email} has an account, a link is on its way. It works for an hour. "
            "If none comes, ask the lab's administrator.",
        )
        return redirect("accounts:sign-in")
    intro = "You will get an email with a link to choose a new one."
    if settings.OIDC_ISSUER:
        intro += f" If you sign in with {settings.OIDC_NAME}, reset your password there instead."
    context = {
        "form": form,
        "title": "Reset your password",
        "intro": intro,
        "action": "Send the link",
        "back": reverse("accounts:sign-in"),
    }
    return render(request, "core/form_page.html", context)


@login_not_required
@never_cache
@sensitive_post_parameters()
def set_password(request: HttpRequest, secret: str) -> HttpResponse:
    person = passwords.holder_of(secret)
    if person is None:
        return render(request, "accounts/dead_link.html", status=404)
    form = NewPasswordForm(request.POST or None)
    if form.is_valid():
        with errors_shown_on(form):
            user = passwords.use_link(secret, form.cleaned_data["new_password"])
            response = admit(request, user, destination(request))
            messages.success(request, "Your password is set.")
            return response
    context = {
        "form": form,
        "title": "Choose your password",
        "intro": f"You will sign in as {person.email}.",
        "action": "Set the password",
    }
    return render(request, "core/form_page.html", context)


def admit(request: HttpRequest, user: User, page: str) -> HttpResponse:
    """Every way in (password, emailed link, provider) ends here and meets the second factor."""
    if user.has_second_factor:
        sessions.await_code(request, user)
        return go_on_to("accounts:enter-code", page)
    sessions.start(request, user)
    return redirect(page)


def go_on_to(route: str, page: str) -> HttpResponse:
    return redirect(f"{reverse(route)}?{urlencode({'next': page})}")


def destination(request: HttpRequest) -> str:
    """The page that the visitor asked for, provided that it is one of this site's."""
    asked = request.GET.get("next", "")
    if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, allowed_hosts=None):
        return asked
    return settings.LOGIN_REDIRECT_URL
