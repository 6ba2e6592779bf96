"""The account of what was skipped, and text from a file made fit to be shown."""

from explorer.reading.table import Doubt

MOST_NOTES = 50


def shown(text: str, longest: int = 40) -> str:
    """On one line, without control characters, and cut short."""
    words = " ".join(text[: 4 * longest].split())
    plain = "".join(letter for letter in words if letter.isprintable())
    return plain if len(plain) <= longest else plain[:longest] + "…"


class Notes:
    """Keeps the notes on the earliest lines, and counts the others."""

    def __init__(self) -> None:
        self._kept: list[tuple[int, str]] = []
        self._count = 0
        self.doubts: list[Doubt] = []

    def add(self, line: int, text: str) -> None:
        self._count += 1
        self._kept.append((line, text))
        if len(self._kept) > 10 * MOST_NOTES:
            self._kept = sorted(self._kept)[:MOST_NOTES]

    def line(self, line: int, reason: str) -> None:
        self.add(line, f"Line {line}: {reason}")

    def more(self, count: int) -> None:
        """For notes that come too late to be listed."""
        self._count += count

    def entries(self) -> tuple[str, ...]:
        texts = [text for _, text in sorted(self._kept)]
        if self._count <= MOST_NOTES:
            return tuple(texts)
        return (*texts[: MOST_NOTES - 1], f"and {self._count - MOST_NOTES + 1} more")
