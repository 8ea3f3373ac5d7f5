"""The report: one JSON document, its renderings, and baselines."""

# In format 1 each element of a vector was a comparison, and now each output is one.
FORMAT = 2
