from django.urls import URLPattern

app_name = "further"
urlpatterns: list[URLPattern] = []
