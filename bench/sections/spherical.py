"""Amplux against SKIRT on a spherical grid."""

from functools import partial

from bench.sections import native

run = partial(native.run, "spherical")
