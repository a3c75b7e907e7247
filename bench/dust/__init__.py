"""Dusty models that Amplux and SKIRT can both run."""
