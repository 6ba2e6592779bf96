"""Python's operators on distributions. Each mention of a distribution is an independent variable."""


class Operators:
    pass
