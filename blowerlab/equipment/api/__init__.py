"""Instruments, stands and the fields of a package in the REST API."""
