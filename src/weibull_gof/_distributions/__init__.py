"""The distributions, one to a folder. model.py says what each must supply."""
