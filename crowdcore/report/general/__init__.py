"""The figures and tables of a study that is no paper, chosen by the outputs that it has."""
