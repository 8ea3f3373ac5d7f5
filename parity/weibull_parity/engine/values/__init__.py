"""R's values in Python: the type, its codec, conversions, and differences."""
