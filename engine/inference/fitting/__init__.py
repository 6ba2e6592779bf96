"""Maximum likelihood for the univariate families (PDG 2.3.1)."""
