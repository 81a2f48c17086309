"""The reader of BLOWERLAB_* environment variables."""

import os

import environ

# Compose passes an unset variable as an empty one; both mean "use the default".
env = environ.Env()
env.prefix = "BLOWERLAB_"
env.ENVIRON = {name: value for name, value in os.environ.items() if value}
