"""The room finds its own shared birthdays."""
