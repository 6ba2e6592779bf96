"""What the lessons simulate: samples, dice, birthdays, sampling distributions and coverage."""
