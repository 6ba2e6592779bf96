"""A class's code, and the secrets by which it knows its browsers."""

import hashlib
import re
import secrets

from explorer.text.parsing import InputError

ALPHABET = "ACDEFHJKMNPRTWXY3479"
"""Without 0 O Q, 1 I L, 2 Z, 5 S, 6 8 B G and U V, which are taken for each other in one case or the other."""
LENGTH = 6


def new_code() -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(LENGTH))


def tidied(text: str) -> str:
    return re.sub(r"[\s-]", "", text[:40]).upper()


def read_code(text: str) -> str:
    code = tidied(text)
    if len(code) != LENGTH:
        raise InputError(f"A class's code has {LENGTH} characters, and this has {len(code)}.")
    if stray := next((each for each in code if each not in ALPHABET), None):
        raise InputError(f"No class's code has “{stray}” in it. Please look at the lecturer's screen again.")
    return code


def digest(*parts: object) -> str:
    """What is stored in a secret's place."""
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:32]
