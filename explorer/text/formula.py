"""LaTeX as SVG, typeset on the server so that the browser needs neither a script nor a font for it."""

from markupsafe import Markup

from engine.notebook.formula import pictures
from explorer.caching import shared_cache


@shared_cache
def typeset(latex: str, size: int = 17) -> Markup:
    """One picture for each line of a `gathered` environment, in the colour of the text around it."""
    drawn = Markup(pictures(latex, size))
    return Markup('<div class="formula" role="math" aria-label="{}">{}</div>').format(latex, drawn)
