"""The REST API as a whole: every app's routes under /api/, the OpenAPI document and its page."""
