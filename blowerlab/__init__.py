"""The Django project: accounts, equipment, the test bench, logger files and studies."""
