"""Rules of thumb, to compare the optimum with."""
