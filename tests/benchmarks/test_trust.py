"""The TRUST slab of Gordon et al. (2017), against DIRTY and SKIRT."""

import numpy as np
import pytest
import second_opinion
from comparison import Panel, draw, percent, spectrum

from bench.dust.cases import trust
from bench.dust.model import PARSEC, SPEED_OF_LIGHT
from bench.report import Table, verdict
from bench.skirt.dust_parameters import Options

DEPTHS = (0.01, 0.1, 1, 10)
DIRECT, TOTAL = 0.01, 0.05


def dirty(data, model, depth):
    """DIRTY's total and direct light, each as [view, wavelength].

    Its star is the black body's mean over wide bins, which its dust-free spectrum shows, while its
    opacities are those of the bins' centres. So its starlight is scaled to the black body there.
    """
    stem = f"trust/dirty2015/DIRTY_bm1_effgrain_tau_{depth:06.2f}_theta"
    tables = np.array([np.loadtxt(data / f"{stem}_{i:03d}_SED.dat") for i in model.inclinations])
    to_watts = 1e-26 * 4 * np.pi * (1e4 * PARSEC) ** 2 * SPEED_OF_LIGHT / model.bins.centers
    direct, scattered, emitted, star = tables.transpose(2, 0, 1)[2:] * to_watts
    scale = model.star.spectrum(model.bins.centers) / star
    return (direct + scattered) * scale + emitted, direct * scale


def spectra(data, depth, outcome):
    """The curves of the total light, and those of the direct light."""
    model = trust(data, depth)
    ours = (outcome.total, outcome.error), (outcome.direct, 0 * outcome.error)
    return [
        [
            spectrum(f"{angle}°", model.bins.centers, value[i], error[i], {"DIRTY": theirs[i]})
            for i, angle in enumerate(model.inclinations)
        ]
        for (value, error), theirs in zip(ours, dirty(data, model, depth))
    ]


def test_a_short_run_of_the_slab_has_dirtys_spectra(reference_data):
    outcome = trust(reference_data, 1).solve(1e5, 1e5)
    assert outcome.converged
    for total, direct in zip(*spectra(reference_data, 1, outcome)):
        total.assert_within(TOTAL, quick=True)
        direct.assert_within(DIRECT)


def full_run(solved, data, depth):
    return solved(f"trust{depth}", trust(data, depth), 1e6, 2e5, 0.01, 3e5)


@pytest.mark.validation
def test_four_slabs_have_dirtys_spectra(reference_data, solved, publish):
    rows, panels = [], []
    for depth in DEPTHS:
        outcome = full_run(solved, reference_data, depth)
        totals, directs = spectra(reference_data, depth, outcome)
        panels.append(Panel(f"τ = {depth}", "Wavelength (µm)", "4π d² λ F_λ (W)", totals, TOTAL))
        direct = max(curve.worst() for curve in directs)
        passed = outcome.converged and direct <= DIRECT and max(c.worst() for c in totals) <= TOTAL
        cells = [percent(x) for x in (direct, *(curve.worst() for curve in totals))]
        rows.append([str(depth), *cells, verdict(passed) if depth <= 1 else "no bound"])
    header = ["τ", "Direct", *(f"Total, {curve.label}" for curve in totals), "Verdict"]
    publish("trust", Table("The largest differences from DIRTY:", header, rows), draw(panels, 2))
    assert [row for row in rows if row[-1] == verdict(False)] == []


@pytest.mark.validation
def test_the_thickest_slab_seen_from_behind_is_skirts(reference_data, solved, skirt, publish):
    totals, directs = spectra(reference_data, 10, full_run(solved, reference_data, 10))
    found = []
    for part, curve, packets in ("total", totals[-1], 2e6), ("direct", directs[-1], 1e3):
        ours = second_opinion.extremes(curve)
        model = second_opinion.narrowed(trust(reference_data, 10), 180, ours)
        theirs = skirt(f"trust10-{part}", model, packets, Options(iterations=2, iterated=0.1))
        sed = (theirs.total, theirs.error) if part == "total" else (theirs.direct, 0 * theirs.error)
        bound = TOTAL if part == "total" else DIRECT
        found += second_opinion.rows(
            f"τ = 10, 180°, {part}", "µm", ours, sed[0][0], sed[1][0], bound
        )
    second_opinion.conclude(publish, "trust", "DIRTY", found)
