"""The frontier method where a pair's cost depends on its distance: a state has a mass at each depth."""
