"""`init`: from Python modules to a first port file, by running what they hold."""
