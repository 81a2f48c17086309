from django.contrib.auth import views
from django.urls import path

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.LoginView.as_view(template_name="core/form_page.html"), name="sign-in"),
    path("sign-out/", views.LogoutView.as_view(next_page="accounts:sign-in"), name="sign-out"),
]
