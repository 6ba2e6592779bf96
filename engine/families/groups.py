"""The headings under which a catalogue lists the families."""

REAL_LINE = "Whole real line"
POSITIVE = "Positive values"
BOUNDED = "Bounded interval"
SAMPLING = "Sampling distributions"
NONCENTRAL = "Noncentral"
DISCRETE = "Discrete"

ORDER = (REAL_LINE, SAMPLING, NONCENTRAL, POSITIVE, BOUNDED, DISCRETE)
