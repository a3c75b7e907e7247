"""Hostile models, drawn from a seed and held to exact answers; see docs/testing.md."""
