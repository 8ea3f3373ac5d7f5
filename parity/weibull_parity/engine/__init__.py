"""The engine: cases × samples → answers → verdicts → report.

It knows no test, convention or R package by name. A `Suite` brings those.
"""
