"""`ogive calc`, `ogive list` and `ogive fit`."""
