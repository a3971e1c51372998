"""T. Kawaguchi, "Distribution of Compression Force in Packed Crowd"."""
