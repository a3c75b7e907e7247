"""Amplux against SKIRT where both use a grid of another kind than the plain one."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from bench import clouds
from bench.cases import Case
from bench.report import TARGET_HEADER, Report, Table, say
from bench.sections import peer
from bench.settings import Settings

SOURCES = {"point source": "lamp", "volume source": "glow"}
EFFORT = 1.5
LEAST_RATIO = 5


def run(kind: str, settings: Settings) -> Report:
    """Compares the codes on the cloud, with each of its sources."""
    # SKIRT builds the Voronoi cells anew for each of its many runs.
    cells = 2000 if settings.small else clouds.CELLS // (3 if kind == "voronoi" else 1)
    outcomes = []
    for label, source in SOURCES.items():
        model = clouds.cloud(kind, source, cells)
        case = Case(f"{kind}, {label}", partial(replace, model), EFFORT)
        say(case.name)
        outcomes.append(peer.compare(case, settings, None))
    alone = not settings.skirt
    tables = [peer.by_case(outcomes, alone), peer.checks(outcomes, alone)]
    report = Report(tables, {"cells": model.scattering.size, **peer.to_json(outcomes, settings)})
    if alone:
        report.shortcuts.append(peer.NO_SKIRT)
        return report
    rows = [
        [f"{o.case.name}, {mode}", *peer.judged_ratio([o], mode, LEAST_RATIO)]
        for o in outcomes
        for mode in (peer.CAMERAS, peer.FIELD)
    ]
    caption = f"Our figure of merit over SKIRT's best, on {model.scattering.size} cells:"
    report.tables.insert(0, Table(caption, TARGET_HEADER, rows))
    return report
