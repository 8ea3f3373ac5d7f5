"""Published figures, recomputed in every run. A module serves each paper."""
