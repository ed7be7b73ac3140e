"""The algorithms, written once against the row interface."""
