"""Central continuous families."""
