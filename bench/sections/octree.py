"""Amplux against SKIRT on an octree."""

from functools import partial

from bench.sections import native

run = partial(native.run, "octree")
