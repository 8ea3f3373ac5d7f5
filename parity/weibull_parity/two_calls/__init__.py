"""`why`: from two calls and the user's data to the cause of their difference."""
