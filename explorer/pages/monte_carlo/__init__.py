"""How random numbers are made."""
