"""The textbook generators, written to be read. The families' own samplers use NumPy's. Not public."""
