from django.urls import path

from blowerlab.accounts.views import customers, lab, people, profile, signing_in, tokens

app_name = "accounts"
urlpatterns = [
    path("setup/", signing_in.set_up, name="set-up"),
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-in/code/", signing_in.enter_code, name="enter-code"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("password/forgotten/", signing_in.forgot_password, name="forgot-password"),
    path("password/set/<str:secret>/", signing_in.set_password, name="set-password"),
    path("settings/", profile.profile, name="profile"),
    path("settings/password/", profile.change_password, name="change-password"),
    path("settings/second-factor/", profile.add_second_factor, name="second-factor"),
    path("settings/second-factor/off/", profile.remove_second_factor, name="second-factor-off"),
    path("settings/lab/", lab.details, name="lab"),
    path("settings/lab/logo/", lab.logo, name="logo"),
    path("settings/people/", people.staff, name="people"),
    path("settings/people/invite/", people.invite_staff, name="invite"),
    path("settings/tokens/", tokens.index, name="tokens"),
    path("settings/tokens/new/", tokens.create, name="new-token"),
    path("settings/tokens/<uuid:pk>/revoke/", tokens.revoke, name="revoke-token"),
    path("people/<uuid:pk>/", people.details, name="person"),
    path("people/<uuid:pk>/invite/", people.invite_again, name="invite-again"),
    path("people/<uuid:pk>/deactivate/", people.deactivate, name="deactivate"),
    path("people/<uuid:pk>/reactivate/", people.reactivate, name="reactivate"),
    path("people/<uuid:pk>/reset-second-factor/", people.reset_second_factor, name="reset-factor"),
    path("customers/", customers.index, name="customers"),
    path("customers/new/", customers.edit, name="new-customer"),
    path("customers/<uuid:pk>/", customers.details, name="customer"),
    path("customers/<uuid:pk>/edit/", customers.edit, name="edit-customer"),
    path("customers/<uuid:pk>/delete/", customers.delete, name="delete-customer"),
    path("customers/<uuid:pk>/invite/", people.invite_portal_user, name="invite-portal-user"),
]
