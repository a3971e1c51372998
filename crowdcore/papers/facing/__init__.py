"""T. Kawaguchi, "Reduction of Facing Duration by Restricting Circling Direction"."""
