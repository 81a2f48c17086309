"""The rest of a factory test, such as sound or vibration, against the contract's limits."""
