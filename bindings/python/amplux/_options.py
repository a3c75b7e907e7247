"""The code of each item of an enumeration, by its name in Python.

Generated from amplux.h by `make bindings`. Do not edit.
"""
# fmt: off
# ruff: noqa: E501

from __future__ import annotations

GRID_PROPERTY: dict[str, int] = {"x_edges": 0, "y_edges": 1, "z_edges": 2, "r_edges": 3, "theta_edges": 4, "phi_edges": 5, "lower": 6, "upper": 7, "cells": 8, "widths": 9, "sites": 10}
BOUNDARY: dict[str, int] = {"open": 0, "periodic": 1, "mirror": 2}
PHASE_FUNCTION: dict[str, int] = {"henyey_greenstein": 0, "isotropic": 1, "two_stream": 2, "rayleigh": 3}
BASIS: dict[str, int] = {"cartesian": 0, "grid": 1}
PARTNER: dict[str, int] = {"H2": 1, "para-H2": 2, "ortho-H2": 3, "electrons": 4, "H": 5, "He": 6, "protons": 7}
LIFE_CYCLE: dict[str, int] = {"explicit": 0, "split": 1, "analog": 2}
FORCING: dict[bool | None, int] = {None: 0, True: 1, False: 2}
TECHNIQUE: dict[str, int] = {"population_control": 0, "roulette": 1, "path_stretching": 2, "importance_sampling": 3, "criticality_check": 4, "wavelength_biasing": 5, "random_walk": 6, "core_skipping": 7, "velocity_gradients": 8, "feedback_table": 9}
LANES: dict[str, int] = {"auto": 0, "scalar": 1, "avx2": 2, "avx512": 3, "neon": 4}
FIELDS: dict[bool | str | None, int] = {None: 0, True: 1, "mean_intensity": 2, "integrated": 3, False: 4}
TALLY: dict[str, int] = {"mean_intensity": 0, "flux": 1, "absorbed": 2, "budget_absorbed": 3, "budget_escaped": 4, "heating": 5, "force": 6, "escaped_spectrum": 7, "dust_temperature": 8, "saturation": 9, "net_heating": 10}
COMPONENT: dict[str, int] = {"total": 0, "direct": 1, "scattered": 2, "dust": 3}
STOKES: dict[str, int] = {"I": 0, "Q": 1, "U": 2, "V": 3}
STATISTIC: dict[str, int] = {"value": 0, "error": 1, "relative_error": 2, "vov": 3, "fom": 4, "converged": 5}
STOP: dict[str, int] = {"histories": 0, "relative_error": 1, "max_seconds": 2, "cancelled": 3, "checkpoint": 4, "max_iterations": 5}
MOLECULE_TALLY: dict[str, int] = {"populations": 0, "mean_intensity": 1, "absorption": 2, "saturation": 3}
SETTING: dict[str, int] = {"wavelengths": 0, "length_unit": 1, "boundaries": 2, "floor_albedo": 3, "life_cycle": 4, "forced_scattering": 5, "techniques": 6, "polarization": 7, "fields": 8, "basis": 9, "speed_of_light": 10, "relative_error": 11, "max_seconds": 12, "tolerance": 13, "max_iterations": 14}
