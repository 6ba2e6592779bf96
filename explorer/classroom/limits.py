"""How much a class may hold and do. docs/class.md states each of these."""

MOST_CLASSES = 200
"""In one store."""
MOST_MEMBERS = 1000
MOST_ROUNDS = 40
LARGEST_DATA = 2_000_000
"""Bytes of a file that the lecturer shows to the class."""
LONGEST_QUERY = 30_000

KEPT_MS = 24 * 3600 * 1000
"""After a class's last change."""

MESSAGES_A_SECOND = 200
"""From one browser. Further ones are read later."""
ANSWERS_A_SECOND = 2
WRONG_CODES_A_SECOND = 5
"""From one address."""
STARTS_A_MINUTE = 6
"""From one address."""
