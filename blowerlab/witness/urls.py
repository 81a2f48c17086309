from django.urls import URLPattern

app_name = "witness"
urlpatterns: list[URLPattern] = []
