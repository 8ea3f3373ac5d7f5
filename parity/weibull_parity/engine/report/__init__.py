"""The report: one JSON document, and its renderings."""

# Keys have been added to it, and none has changed its meaning.
FORMAT = 1
