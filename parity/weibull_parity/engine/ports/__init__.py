"""Calling the port: in a host process, as a command, or in this process."""
