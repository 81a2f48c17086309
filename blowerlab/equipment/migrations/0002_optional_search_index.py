"""Stands in for a migration that needed `pg_trgm`. See `operations.search_indexes`."""

from django.db import migrations


class Migration(migrations.Migration):
    replaces = [("equipment", "0002_search_index")]
    dependencies = [("equipment", "0001_initial")]
