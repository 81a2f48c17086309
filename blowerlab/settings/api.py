"""The REST API and its OpenAPI description."""

from .environment import env

# Requests that one token, or one signed-in user, may make in a minute.
API_RATE = max(env.int("API_RATE", default=1200), 1)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "blowerlab.api.callers.BearerAuthentication",
        "blowerlab.api.callers.BrowserAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["blowerlab.api.callers.WithinReach"],
    "DEFAULT_THROTTLE_CLASSES": ["blowerlab.api.limits.RateLimit"],
    "DEFAULT_PARSER_CLASSES": ["blowerlab.api.limits.BoundedParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "blowerlab.api.limits.OneFormat",
    "DEFAULT_FILTER_BACKENDS": ["blowerlab.api.filters.Backend"],
    "DEFAULT_PAGINATION_CLASS": "blowerlab.api.paging.CursorPages",
    "DEFAULT_SCHEMA_CLASS": "blowerlab.api.openapi.operations.OperationSchema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "blowerlab.api.problems.handle",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Blowerlab API",
    "DESCRIPTION": (
        "Customers, packages, tests and signed reports of a lab that tests blowers to "
        "ANSI/CAGI BL 300. Send a token as `Authorization: Bearer TOKEN`."
    ),
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "AUTHENTICATION_WHITELIST": ["blowerlab.api.callers.BearerAuthentication"],
    "POSTPROCESSING_HOOKS": ["blowerlab.integration.document.complete"],
}
