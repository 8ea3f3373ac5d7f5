"""What every step uses: errors, checks on arguments, types and numerics."""
