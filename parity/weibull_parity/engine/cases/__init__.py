"""What is checked: a case, its samples, the port, and the port file."""
