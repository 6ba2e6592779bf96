"""One package for each route: its state, and the view of that state."""
