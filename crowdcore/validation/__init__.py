"""The walking model against measured crowds and standard tests, and the fit of its defaults."""
