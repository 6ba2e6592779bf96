"""`ogive`, with a class's code and its rounds' seeds the same in every run."""

import random
import sys
from types import SimpleNamespace

from explorer.classroom import codes, lecturer
from explorer.cli import main

if __name__ == "__main__":
    codes.secrets = random.Random(1)
    lecturer.secrets = SimpleNamespace(token_hex=lambda size: "01" * size)
    sys.exit(main())
