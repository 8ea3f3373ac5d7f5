"""The parity harness: checks a port of EWGoF's tests against R.

Its public interface is the `weibull-parity` command, the port file, the report
formats and the pytest plugin. The modules are internal.
"""
