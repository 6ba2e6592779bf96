"""The families, and the bases that related families share."""
