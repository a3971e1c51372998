"""A cellular automaton with a static floor field, after Kabata and Kawaguchi."""
