"""The one reader of expressions, for formulas, typed densities and number boxes. Text is never run."""
