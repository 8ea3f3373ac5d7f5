"""Studies of size, power and critical values, run in resumable blocks."""
