"""The polarised starlight of Pinte's thickest disk at 1 µm, against SKIRT on the same cells."""

from dataclasses import replace

import numpy as np
import pinte
import pytest
from agreement import FALSE_ALARM, threshold
from comparison import new_figure, percent
from scipy import stats

import amplux
from bench.dust.model import AU, MICRON, Bins, camera_axes
from bench.report import Table, verdict
from bench.skirt.dust import Maps, polarised_maps

WIDTH, PIXELS, BLOCK = 900 * AU, 25, 5
TRUSTED = 0.1  # a relative error of I above this is no error bar
DRAWN = 0.5


def one_micron(data):
    """No temperature is needed, so the inner wall can do without its thinnest cells."""
    changes = {"inclinations": (69.5, 87.1), "bins": Bins(np.array([MICRON]), narrow=True)}
    return replace(pinte.model(data, 1e6), shape=pinte.disk(1e6, first=2e-4), **changes)


def our_maps(model, histories):
    sim = model.simulation(amplux.Line(MICRON), polarization=True)
    names = [str(inclination) for inclination in model.inclinations]
    for name, inclination in zip(names, model.inclinations):
        sim.add_camera(name, **camera_axes(inclination), field_of_view=WIDTH, pixels=PIXELS)
    result = sim.run(histories, fields=False, progress=False)
    images = [[result.image(name, stokes=stokes) for stokes in "IQU"] for name in names]
    star = model.star.luminosity / (4 * np.pi * np.ptp(model.bins.edges) * (WIDTH / PIXELS) ** 2)
    value, error = np.moveaxis(
        [[(one.value[0], one.error[0]) for one in row] for row in images], 2, 0
    )
    return Maps(value / star, error / star)


def in_blocks(maps):
    """Sums over blocks of pixels, since few single pixels have enough light to compare."""
    shape = (*maps.value.shape[:2], PIXELS // BLOCK, BLOCK, PIXELS // BLOCK, BLOCK)
    value, variance = (x.reshape(shape).sum(axis=(3, 5)) for x in (maps.value, maps.error**2))
    return Maps(value, np.sqrt(variance))


def known_to(maps, share):
    return maps.error[:, 0] < share * maps.value[:, 0]


def draw(model, ours, theirs):
    figure = new_figure(12, 5.6)
    axes = figure.subplots(2, 4, sharex=True, sharey=True)
    x = (np.arange(PIXELS) - PIXELS // 2) * WIDTH / PIXELS / AU
    for view, inclination in enumerate(model.inclinations):
        for code, (name, maps) in enumerate({"Amplux": ours, "SKIRT": theirs}.items()):
            i, q, u = np.where(known_to(maps, DRAWN)[view], maps.value[view], np.nan)
            bright, polarised = axes[view, code], axes[view, 2 + code]
            light = bright.pcolormesh(x, x, np.log10(i), vmin=-7, vmax=-3, cmap="magma")
            degree = polarised.pcolormesh(x, x, 100 * np.hypot(q, u) / i, vmin=0, vmax=50)
            angle = np.arctan2(u, q) / 2  # from north towards east, which is to the left
            bars = {"pivot": "middle", "headwidth": 0, "headlength": 0, "headaxislength": 0}
            polarised.quiver(x, x, -np.sin(angle), np.cos(angle), color="w", scale=28, **bars)
            for one in bright, polarised:
                one.set(title=f"{name}, {inclination}°", aspect="equal", xlabel="AU" * view)
    figure.colorbar(
        light, ax=axes[:, :2], label="log₁₀ of a pixel's flux over the star's", shrink=0.7
    )
    figure.colorbar(degree, ax=axes[:, 2:], label="Linear polarisation (%)", shrink=0.7)
    return figure


@pytest.mark.validation
def test_the_polarisation_map_at_one_micron_is_skirts(reference_data, skirt_program, kept, publish):
    model = one_micron(reference_data)
    ours = kept("polarisation", lambda: our_maps(model, 1e6))
    arguments = skirt_program, model, WIDTH, PIXELS, 4e5
    theirs = kept("polarisation-skirt", lambda: polarised_maps(*arguments))
    figure = draw(model, ours, theirs)
    ours, theirs = in_blocks(ours), in_blocks(theirs)
    trusted = known_to(ours, TRUSTED) & known_to(theirs, TRUSTED)
    rows = []
    for view, keep in enumerate(trusted):
        a, b = ours.value[view][:, keep], theirs.value[view][:, keep]
        our_error, their_error = ours.error[view][:, keep], theirs.error[view][:, keep]
        # SKIRT's Q and U are taken to be as much less noisy than its I as ours are.
        scores = (a - b) / (our_error * np.hypot(1, their_error[0] / our_error[0]))
        degrees = [np.hypot(*one[1:]) / one[0] for one in (a, b)]
        spread = np.sqrt(np.mean(scores**2, axis=1))
        widest = np.sqrt(stats.chi2.isf(FALSE_ALARM / 6, keep.sum()) / keep.sum())
        rows.append(
            [
                f"{model.inclinations[view]}°",
                str(keep.sum()),
                f"{a[0].sum() / b[0].sum():.3f}",
                *(f"{100 * degree.mean():.1f}%" for degree in degrees),
                percent(np.median(np.abs(degrees[0] - degrees[1]))),
                ", ".join(f"{x:.2f}σ" for x in spread),
                verdict(
                    np.abs(scores).max() < threshold(3 * trusted.sum()) and spread.max() < widest
                ),
            ]
        )
    header = ["View", "Blocks", "Flux over SKIRT's", "Mean degree", "SKIRT's", "Median difference"]
    header += ["Rms miss in I, Q, U", "Verdict"]
    table = Table(
        "The blocks of 180 AU that both codes know to 10%; the maps show the pixels known to 50%:",
        header,
        rows,
    )
    publish("polarisation", table, figure)
    assert [row for row in rows if row[-1] != verdict(True)] == []
