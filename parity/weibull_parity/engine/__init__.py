"""The engine: cases → calls → results → differences → verdicts → diagnosis → report.

gate.py drives that flow, and each folder is one step of it. The engine knows no test,
convention or R package by name. A `Suite` brings those.
"""
