"""The token that holds the lab's signing key, and what a timestamped signature carries."""

from .environment import env

# A module is code that the server runs, so no form may name one.
SIGNING_TOKEN_MODULE = env.str("PKCS11_MODULE", "")
SIGNING_TOKEN_LABEL = env.str("PKCS11_TOKEN", "")
# Django's error reports hide a setting with TOKEN in its name. `env.str` would take a PIN that
# starts with $ for the name of another variable.
SIGNING_TOKEN_PIN = env.ENVIRON.get("BLOWERLAB_PKCS11_PIN", "")

LONG_TERM_SIGNATURES = env.bool("LONG_TERM_SIGNATURES", True)
