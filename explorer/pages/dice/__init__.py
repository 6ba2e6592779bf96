"""The dice page: patterns, rolls and the exact multinomial test."""
