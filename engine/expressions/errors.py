"""What the reader says of a text that it cannot use."""

SHOWN = 40


class FormulaError(ValueError):
    """A text that cannot be read. `text[start:end]` is the place at fault, and `reason` says what is wrong there."""

    def __init__(self, text: str, start: int, end: int, reason: str) -> None:
        super().__init__(text, start, end, reason)
        self.text, self.start, self.end, self.reason = text, start, end, reason

    def __str__(self) -> str:
        if not self.text[self.start :].strip():
            return f"{self.reason} (at the end)" if self.text.strip() else self.reason
        return f"{self.reason} (at character {self.start + 1}: “{shortened(self.text[self.start : self.end])}”)"


def shortened(text: str) -> str:
    return text if len(text) <= SHOWN else text[:SHOWN] + "…"
