"""A beam in a column that scatters straight on or straight back, against the analytic solution."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import cm, colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

import amplux

Streams = NDArray[np.float64]  # I+ and I-, as [2, point]

HISTORIES = 1e5
EDGES = np.linspace(0, 1, 51)
CENTRES = (EDGES[:-1] + EDGES[1:]) / 2
SERIES = np.arange(2, -2.6, -0.25)
LABELS = r"forward intensity $I^+$", r"backward intensity $I^-$"
PAPER = {"population_control": False, "importance_sampling": False, "forced_scattering": False}


def analytic(absorption: float, x: NDArray[np.float64]) -> Streams:
    """For a scattering of 1. A complex xi covers all five regimes."""
    xi, zeta = np.sqrt(complex(absorption * (absorption + 1))), absorption + 0.5

    def sinh_over_xi(length: Any) -> Any:
        return length * np.sinc(1j * xi * length / np.pi)

    streams = np.cosh(xi * (1 - x)) + zeta * sinh_over_xi(1 - x), sinh_over_xi(1 - x) / 2
    return np.asarray(np.real(streams / (np.cosh(xi) + zeta * sinh_over_xi(1))))


def simulate(absorption: float, histories: float, **options: Any) -> tuple[amplux.Result, Streams]:
    """Runs a tube of unit cross section, in which I+- = (4 pi J +- F) / 2."""
    sim = amplux.Simulation(amplux.CartesianGrid(EDGES, [-0.5, 0.5], [-0.5, 0.5]), **options)
    sim.set_medium(absorption, scattering=1.0, phase_function="two_stream")
    sim.add_beam_source((0, 0, 0), direction=(1, 0, 0))
    result = sim.run(histories)
    total, net = 4 * np.pi * result.mean_intensity.value[:, 0, 0], result.flux.value[:, 0, 0, 0]
    return result, np.array([total + net, total - net]) / 2


def draw_series(figure: Figure, axes: list[Axes], histories: float) -> None:
    scale = cm.ScalarMappable(colors.Normalize(SERIES.min(), SERIES.max()), "turbo_r")
    x = np.linspace(0, 1, 500)[:-1]
    for absorption, colour in zip(SERIES, scale.to_rgba(SERIES)):
        _, streams = simulate(absorption, histories)
        for ax, dots, line in zip(axes, streams, analytic(absorption, x)):
            ax.plot(x, line, color=colour, linewidth=1)
            ax.plot(CENTRES, dots, ".", color=colour, markersize=4)
    for ax, label, bottom in zip(axes, LABELS, (0.07, 0.003)):
        ax.set(xlabel="$x$", ylabel=label, xlim=(0, 1), yscale="log", ylim=(bottom, 40))
        ax.set_title("Amplux (dots) and the analytic solution (lines)")
    figure.colorbar(scale, ax=axes, label=r"$C_\mathrm{abs}$ (negative: gain)", pad=0.01)


def draw_comparison(axes: list[Axes], histories: float) -> None:
    """Five seeds of each method at the highest gain of the series."""
    absorption = SERIES[-1]
    print(f"  at C_abs = {absorption}, I+ in the last cell is", end=" ")
    print(f"{analytic(absorption, CENTRES)[0, -1]:.2f}; five seeds give")
    for name, colour, options in ("The paper's method", "C1", PAPER), ("Amplux", "C0", {}):
        runs = [simulate(absorption, histories, seed=seed, **options) for seed in range(1, 6)]
        label = f"{name}: {sum(result.converged for result, _ in runs)} of 5 seeds converged"
        print("   ", *(f"{streams[0, -1]:6.2f}" for _, streams in runs), "", label)
        for stream, ax in enumerate(axes):
            dots = np.transpose([streams[stream] for _, streams in runs])
            ax.plot(CENTRES, dots, ".", color=colour, markersize=4)[0].set_label(label)
    x = np.linspace(0, 1, 100)
    for ax, label, line in zip(axes, LABELS, analytic(absorption, x)):
        ax.plot(x, line, color="black", linewidth=1, label="Analytic")
        ax.set(xlabel="$x$", ylabel=label, xlim=(0, 1), ylim=(0, None))
        ax.set_title(rf"$C_\mathrm{{abs}} = {absorption}$, {histories:,.0f} histories a run")
        ax.legend()


def draw(effort: float) -> Figure:
    print(f"Two-stream problem: {len(SERIES)} absorptions from {SERIES[0]} to {SERIES[-1]}")
    figure = Figure(figsize=(12, 9), layout="constrained")
    figure.suptitle(r"The two-stream problem, $C_\mathrm{sca} = 1$", fontsize="x-large")
    top, bottom = figure.subplots(2, 2, height_ratios=(3, 2))
    draw_series(figure, list(top), effort * HISTORIES)
    draw_comparison(list(bottom), effort * HISTORIES)
    return figure
