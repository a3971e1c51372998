"""The crowd as a compressible fluid that is driven towards the exits (Hornby)."""
