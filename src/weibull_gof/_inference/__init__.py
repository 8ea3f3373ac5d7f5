"""From data to a result: fits, intervals, tests and their null distributions."""
