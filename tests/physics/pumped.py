"""A maser of a made-up molecule, which starts unsaturated."""

import numpy as np
from agreement import assert_agrees, threshold
from species import HOT, MASER, PUMP, C, H, density_for, simulation, width

import amplux

BATCHES = 16
SKY = 2.725
UNSATURATED = MASER.equilibrium(HOT, PUMP, 0)
WAVELENGTH = C / MASER.frequencies[0]
CHANNELS = amplux.velocity_bins(WAVELENGTH, np.linspace(-4, 4, 41) * width(HOT))


def maser(grid, gain, sky=SKY, **options):
    """`gain` is the unsaturated one at the centre of the line, over a length of 2."""
    density = density_for(MASER, -gain, UNSATURATED, width(HOT), 2)
    sim = simulation(grid, MASER, density, HOT, PUMP, sky, **options)
    sim.set_populations(UNSATURATED)
    return sim, density


def assert_emits_its_pump(sim, density, solved, slack=1e-5):
    """The photons that leave in a run are those of the pump, less what collisions take."""
    found = solved.molecule()
    atoms = np.broadcast_to(density, sim.grid.shape) * sim.grid.volumes
    lower, upper, top = found.populations.value.reshape(3, -1) @ atoms.ravel()
    supplied = MASER.lines[1][2] * top
    quenched = (
        1e-6 * PUMP * MASER.rates[0][2] * (upper - lower * np.divide(*MASER.thermal(HOT)[1::-1]))
    )
    escaped = sim.run(2e4, fields=False).budget.escaped
    photons, error = np.array([escaped.value, escaped.error]) * WAVELENGTH / (H * C)
    # The gain of the populations' noise shows in the light as it does in J.
    error = np.hypot(error, photons * found.mean_intensity.relative_error[0].max())
    assert photons - threshold(1, BATCHES) * error <= supplied
    assert_agrees(photons, error, supplied - quenched, batches=BATCHES, slack=slack)
