"""The class guesses the result of the lecturer's page."""
