"""One oracle for each family, in a file named by its id. They share no code with the engine.

Parameters come by name. An oracle has:

    evaluate(x, ...)      the density or mass, P(X <= x) and P(X > x) inside the support, in gmpy2
    raw_moment(k, ...)    E[X^k] for k from 1 to 4, or None where it does not exist
    support(...)          the least and the greatest value
    draw(some)            a set of parameters for the reference rows, from a `draws.Some`

and, if it is discrete, `DISCRETE = True` and `generating(z, ...)`: E[z^X] in mpmath, or None where it diverges.
It may have:

    peer(...)             the same distribution in scipy.stats
    nearest_peer(...)     otherwise, one to set its speed against
    PEER_NEVER_ENDS       the peer's methods that do not finish on the reference rows
    SETS                  how many sets to draw from the sliders and from the whole range, if not 3 and 3
    MOMENT_BITS           the precision for moments, if the location can exceed the spread by any factor
    EIGHT_MOMENTS         parameters at which eight moments exist
    LENGTHS               the parameters that a change of scale multiplies, if their names are not the usual ones
    is_quick(...)         whether `evaluate` can be afforded there
"""

import importlib
import pkgutil

ORACLES = {each.name: importlib.import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__)}


def having(member):
    """That member of each oracle that has it, by the family's id."""
    return {name: getattr(oracle, member) for name, oracle in ORACLES.items() if hasattr(oracle, member)}
