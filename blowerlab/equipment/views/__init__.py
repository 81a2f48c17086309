"""The pages of packages, instruments and stands."""
