"""Inputs: recipes, edges, varied examples, Hypothesis, and shrinking."""
