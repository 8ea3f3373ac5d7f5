"""Child processes that can hang, crash or be killed without harm to the run."""
