"""A spiral galaxy whose medium absorbs, only scatters, or amplifies."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps, colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import amplux
from bench import models

HISTORIES = 1e6
REGIMES = {4: "absorption", 0: "pure scattering", -1.5: "gain"}  # by absorption / scattering
COLOURS = "C2", "C1", "C0"
VIEWS = {20: (24, 24), 80: (24, 8)}  # the field of view in kpc, by inclination
PIXELS_PER_KPC = 4
STRIP = 1.0  # the half-width in kpc of the strip that profiles average over


def simulate(k: float, histories: float) -> amplux.Result:
    sim = models.spiral(k).simulation()
    sim.clear_cameras()
    for inclination, field in VIEWS.items():
        direction = 0, -np.sin(np.radians(inclination)), np.cos(np.radians(inclination))
        pixels = PIXELS_PER_KPC * np.array(field)
        sim.add_camera(f"{inclination}°", direction, field_of_view=field, pixels=pixels)
    result = sim.run(histories, fields="mean_intensity")
    print(f"  k = {k:4}: {result.budget.escaped.value:.3f} of the starlight escapes", end=" ")
    print(f"({result.packets:,} histories in {result.seconds:.1f} s)")
    return result


def draw_images(figure: Figure, axes: list[list[Axes]], results: list[amplux.Result]) -> None:
    norm, cmap = colors.LogNorm(2e-5, 8e-3, clip=True), colormaps["inferno"].with_extremes(bad="k")
    for row, name in zip(axes, results[0].cameras):
        for ax, result, (k, regime) in zip(row, results, REGIMES.items()):
            extent = result.cameras[name].extent
            image = ax.imshow(result.image(name).value, cmap, norm, origin="lower", extent=extent)
            ax.set(xlabel="right (kpc)", title=f"{name}, $k = {k}$: {regime}")
        row[0].set_ylabel("up (kpc)")
    label = r"surface brightness ($L$ / kpc$^2$ / sr)"
    figure.colorbar(image, ax=[ax for row in axes for ax in row], label=label, pad=0.01, aspect=35)


def draw_profiles(axes: list[Axes], results: list[amplux.Result]) -> None:
    for result, k, colour in zip(results, REGIMES, COLOURS):
        for ax, (name, camera) in zip(axes, result.cameras.items()):
            columns, rows = camera.pixels
            x, up = ((np.arange(n) + 0.5 - n / 2) / PIXELS_PER_KPC for n in (columns, rows))
            brightness = result.image(name).value[np.abs(up) < STRIP].mean(axis=0)
            ax.plot(x, brightness, color=colour, label=f"$k = {k}$")
            ax.set(title=f"Brightness across the middle, {name}", xlabel="right (kpc)")
            ax.set(ylabel=r"$L$ / kpc$^2$ / sr", ylim=(2e-5, 1e-2))
        centres = result.grid.centers
        strip = result.mean_intensity.value[:, np.abs(centres[0, :, 0, 1]) < STRIP]
        axes[-1].plot(centres[:, 0, 0, 0], strip.mean(axis=(1, 2)), color=colour)
    axes[-1].set(title="Mean intensity, averaged over height", xlabel="$x$ (kpc)")
    axes[-1].set(ylabel=r"$J$ ($L$ / kpc$^2$ / sr)")
    for ax in axes:
        ax.set(yscale="log", xlim=(-12, 12))
    axes[0].legend()


def draw(effort: float) -> Figure:
    print("Spiral galaxy: absorption = k x scattering")
    results = [simulate(k, effort * HISTORIES) for k in REGIMES]
    figure = Figure(figsize=(13, 10.5), layout="constrained")
    figure.suptitle(
        r"A spiral galaxy with $C_\mathrm{abs} = k\,C_\mathrm{sca}$", fontsize="x-large"
    )
    *images, profiles = figure.subplots(3, 3, height_ratios=(24, 8, 17)).tolist()
    draw_images(figure, images, results)
    draw_profiles(profiles, results)
    return figure
