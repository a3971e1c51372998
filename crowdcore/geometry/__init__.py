"""Floor plans: reading, checking, rasterising, distance fields and placing people."""
