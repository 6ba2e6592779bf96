"""An oracle that shares no code with the engine, and the means to regenerate and score the reference data."""
