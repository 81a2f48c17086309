"""Stands in for a migration that needed `pg_trgm`. See `operations.search_indexes`."""

from django.db import migrations


class Migration(migrations.Migration):
    replaces = [("bench", "0002_search_index")]
    dependencies = [("bench", "0001_initial")]
