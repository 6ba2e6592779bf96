"""Reading and writing what people type and see: numbers, names, formulas and tables."""
