"""Amplux against SKIRT on Voronoi cells."""

from functools import partial

from bench.sections import native

run = partial(native.run, "voronoi")
