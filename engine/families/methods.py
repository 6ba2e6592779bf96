"""The methods for the tails that several families share, in the words of docs/accuracy.md."""

CLOSED = "Closed forms, arranged so that nothing cancels"
NORMAL = "SciPy's log of the normal cdf, and the error function"
GAMMA = (
    "Incomplete gamma: SciPy's in the bulk, a continued fraction below 1e-100, and Temme's expansion beyond 4σ at "
    "shapes above 1e4"
)
BETA = "Incomplete beta, with x and 1 − x carried separately: SciPy's in the bulk, a continued fraction below 1e-100"
MIXTURE = (
    "A Poisson mixture round its largest term: every term while that is among the first 200, and otherwise a 41-point "
    "trapezoid rule in √j"
)
DOUBLE_MIXTURE = (
    "A single mixture plus a polynomial in x and 1 − x with positive coefficients; for t, also Knüsel's integral"
)
