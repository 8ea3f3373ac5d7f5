"""Verdicts on a comparison and on a case, and how firm a pass is."""
