"""The classical tables, computed live."""
