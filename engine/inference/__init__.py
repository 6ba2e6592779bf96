"""Statistics built on the distributions, for the explorer and the command line. Not part of the public surface."""
