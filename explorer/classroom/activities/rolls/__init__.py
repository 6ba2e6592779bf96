"""The room pools its dice."""
