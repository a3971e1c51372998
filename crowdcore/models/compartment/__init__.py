"""Crowd flow between compartments, steered by a field of forces (Yoshihara and others)."""
