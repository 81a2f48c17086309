"""The working of the three studies. Every value on a sheet is the calculation's own."""
