"""One module an experiment: a function that plans it, and ``tables`` and ``draw`` to show it."""
