"""LaTeX as SVG, which needs neither a script nor a font."""

import re
import warnings
from functools import lru_cache


@lru_cache(maxsize=256)
def pictures(latex: str, size: int) -> str:
    """One for each line of a `gathered` environment, in the colour of the text around it."""
    # Nothing else in the engine needs it. It takes a while to load its font, and does so by a deprecated call.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        from ziamath.zmath import Latex

    gathered = re.fullmatch(r"\\begin\{gathered\}(.*)\\end\{gathered\}", latex)
    lines = gathered[1].split(r"\\") if gathered else [latex]
    return "".join(Latex(line, size=size, color="currentColor").svg() for line in lines)
