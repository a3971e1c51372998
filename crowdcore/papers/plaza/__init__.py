"""Hornby: a crowd as a compressible fluid leaves a square plaza."""
