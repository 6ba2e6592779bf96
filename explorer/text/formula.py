"""LaTeX as SVG, typeset on the server so that the browser needs neither a script nor a font for it."""

import re

from markupsafe import Markup
from ziamath.zmath import Latex

from explorer.caching import shared_cache


@shared_cache
def typeset(latex: str, size: int = 17) -> Markup:
    """One picture for each line of a `gathered` environment, in the colour of the text around it."""
    gathered = re.fullmatch(r"\\begin\{gathered\}(.*)\\end\{gathered\}", latex)
    lines = gathered[1].split(r"\\") if gathered else [latex]
    pictures = "".join(Latex(line, size=size, color="currentColor").svg() for line in lines)
    return Markup('<div class="formula" role="math" aria-label="{}">{}</div>').format(latex, Markup(pictures))
