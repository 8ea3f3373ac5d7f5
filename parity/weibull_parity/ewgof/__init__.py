"""The EWGoF suite: its cases, model, conventions and published figures."""
