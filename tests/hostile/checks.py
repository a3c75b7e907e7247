"""Exact answers that hold for any medium, however wild.

An entry of CHECKS takes a model and `converge`, and yields comparisons. `converge(call)` gives the
first converged result of `call(histories, **limits)`, or ends the check.
"""

import numpy as np
from scipy import constants

import amplux
from tests.hostile.comparison import Comparison, is_reached, is_sampled, unseen
from tests.hostile.matter import DUST_TABLE, UNIT, boltzmann, log_uniform
from tests.hostile.model import (
    POWER,
    emitting_cells,
    emitting_feature,
    point_anywhere,
    point_at_origin,
    point_in_feature,
    point_in_thickest,
    point_outside,
)

QUADRATURE_SAMPLES = 16  # the fewest behind a converged image
SOLVER_BATCHES = 16
ERROR_MODES = 7  # which carry the noise of dust temperatures into a spectrum
TOLERANCE = 0.002  # of the solvers
THICK_DUST = 0.02  # the error in a temperature of the approximations for thick dust
DUST_BALANCE = 0.01  # the mismatch of the power of dust that is left uncorrected
THIN = 1e-6, 1e-4
CONVERGED = 0.1  # the relative error
LONG_RUN = 2e5  # flights


def check(*matter, max_seconds=10, tau=(1e-2, 1e6), **options):
    """Marks a check with the models that it takes.

    Args:
        matter: Traits, of which the matter must have one; any matter if there are none.
        max_seconds: The processor time for each result that it needs.
        tau: The range of the optical depth of the thickest cell.
        options: `moves` if the matter may move, `repeats` if faces may be periodic or mirrors,
            `splits` if the cells are cut in eight, and `hollow` if the feature must be empty.
    """

    def mark(function):
        vars(function).update(moves=False, repeats=False, splits=False, hollow=False)
        vars(function).update(matter=set(matter), max_seconds=max_seconds, tau=tau, **options)
        return function

    return mark


def run(sim, fields=False):
    """After the first long run that is not converged, one is left to stop itself when it is."""
    long_runs = 0

    def call(histories, **limits):
        nonlocal long_runs
        if long_runs == 1:
            histories, limits = 1e3 * histories, {"relative_error": CONVERGED, **limits}
        result = sim.run(histories, fields=fields, **limits)
        long_runs += result.flights > LONG_RUN or long_runs > 0
        return result

    return call


def solve_dust(sim):
    def solve(histories, **limits):
        sim.set_dust_temperature(None)
        return sim.solve_dust_temperature(histories, **limits)

    return solve


def solve_populations(sim, start=None):
    def solve(histories, **limits):
        sim.set_populations(start)
        return sim.solve_populations(16 * sim.grid.volumes.size + histories, **limits)

    return solve


def planck(edges, temperature):
    """The mean of B over each bin."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    at = edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2
    x = constants.h * constants.c / (at * constants.k * temperature)
    return constants.h * constants.c**2 / at**5 / np.expm1(x) @ weights


def widths_of(result):
    return 1 if result.wavelengths is None else np.diff(result.wavelengths)


def filled(tally, values):
    """The values along the tally's first axis, in its shape."""
    return (np.ones(tally.value.shape).T * values).T


def summed(result, tally):
    """The sum over wavelengths and pixels. The sum of the errors bounds its error."""
    widths = widths_of(result)
    return (tally.value.T * widths).sum(), (tally.error.T * widths).sum()


def uniform_field(model, result, intensity):
    """J is `intensity` in every cell, and nothing feels a force.

    A cell with a tenth of the mass or of the volume is compared however noisy it is.
    """
    j, mesh = result.mean_intensity, model.mesh
    mass = model.extinction * mesh.volumes
    weighty = model.mesh.cells(
        (mass > 0.1 * mass.sum()) | (mesh.volumes > 0.1 * mesh.volumes.sum())
    )
    exact = filled(j, intensity)
    allowed = (model.approximation + unseen(result)) * exact
    where = (is_sampled(j) | (weighty & is_reached(j))) & mesh.cells(mesh.volumes > 0)
    yield Comparison("J", j.value, j.error, exact, result.batches, allowed, where=where)
    if model.velocity is None and model.matter.line_width is None:
        force = result.force
        where = is_sampled(j).reshape(-1, *mesh.grid.shape).all(axis=0)[..., None]
        scale = 4 * np.pi * np.sum(intensity * widths_of(result)) * UNIT**2 / constants.c
        allowed = (model.approximation + unseen(result)) * scale * model.mesh.cells(mass)[..., None]
        yield Comparison(
            "the force", force.value, force.error, 0, result.batches, allowed, where=where
        )


def uniform_image(model, result, intensity):
    image = result.image("a")
    exact = filled(image, intensity)
    allowed = (model.approximation + unseen(result)) * exact
    yield Comparison(
        "the image",
        image.value,
        image.error,
        exact,
        QUADRATURE_SAMPLES,
        allowed,
        where=is_sampled(image),
    )


def uniform_light(model, sim, converge, intensity):
    """Either in an image or in the cells."""
    if model.random("tally").rand() < 0.5:
        model.add_camera(sim)
        yield from uniform_image(model, converge(run(sim)), intensity)
    else:
        yield from uniform_field(model, converge(run(sim, fields=True)), intensity)


def closed_budget(model, result):
    """The two errors are correlated, so their sum bounds the error of the sum."""
    budget = result.budget
    absorbed, escaped = budget.absorbed, budget.escaped
    yield Comparison(
        "(absorbed + escaped) / emitted",
        (absorbed.value + escaped.value) / budget.emitted,
        (absorbed.error + escaped.error) / budget.emitted,
        1,
        result.packets,
        unseen(result) + 1e-5 * abs(absorbed.value) / budget.emitted,
        skewed=False,
    )


def add_even_background(model, sim):
    """Returns its intensity, which is per metre of wavelength if there are bins."""
    spectrum = model.matter.spectrum
    sim.add_background(1, spectrum)
    return 1 if spectrum is None else 1 / np.ptp(spectrum.wavelengths)


@check("conservative", moves=True, repeats=True)
def background_field(model, converge):
    """Without absorption, J is that of an even background in every cell.

    Its sum over the cells is the theorem that the mean path inside is 4 V / S.
    """
    sim = model.simulation()
    intensity = add_even_background(model, sim)
    result = converge(run(sim, fields=True))
    yield from uniform_field(model, result, intensity)
    yield from closed_budget(model, result)


@check("conservative", moves=True)
def background_image(model, converge):
    """Without absorption, a model cannot be seen against an even background."""
    sim = model.simulation()
    intensity = add_even_background(model, sim)
    model.add_camera(sim)
    result = converge(run(sim))
    yield from uniform_image(model, result, intensity)
    yield from closed_budget(model, result)


def bath_temperature(model):
    """That of the gas, if there is any."""
    drawn = log_uniform(model.random("bath"), 20, 200)
    model.notes["bath"] = model.matter.details.get("temperature", drawn)
    return model.notes["bath"]


@check("dust", "molecules", moves=True)
def bath_light(model, converge):
    """Matter at the temperature of a black-body bath leaves the light as it is."""
    sim, temperature = model.simulation(), bath_temperature(model)
    sim.add_cosmic_background(temperature)
    if sim.dust:
        sim.set_dust_temperature(temperature)
    intensity = planck(sim.wavelengths, temperature)
    yield from uniform_light(model, sim, converge, intensity)


@check("absorber")
def bath_grey(model, converge):
    """A medium that emits as Kirchhoff's law says leaves an even background as it is."""
    sim = model.simulation()
    sim.add_background(1)
    areas = model.matter.absorption * model.mesh.volumes * UNIT**2
    sim.add_volume_source(4 * np.pi * model.mesh.cells(areas))
    yield from uniform_light(model, sim, converge, 1)


@check("dust", max_seconds=20, repeats=True)
def bath_dust(model, converge):
    """Dust takes the temperature of a black-body bath."""
    sim, temperature = model.simulation(), bath_temperature(model)
    sim.add_cosmic_background(temperature)
    found = converge(solve_dust(sim)).temperature
    yield Comparison(
        "the temperature",
        found.value,
        np.where(found.value > 0, found.error, 0),  # 0 K is wrong with any error
        temperature,
        SOLVER_BATCHES,
        (TOLERANCE + THICK_DUST * (model.tau > 1)) * temperature,
        where=model.mesh.cells(model.extinction * model.mesh.volumes > 0),
    )


@check("molecules", max_seconds=20, moves=True, repeats=True)
def bath_molecules(model, converge):
    """Molecules take the temperature of a black-body bath, from a start that is far from it."""
    sim, temperature = model.simulation(), bath_temperature(model)
    sim.add_cosmic_background(temperature)
    start = boltzmann(temperature * model.random("start").choice([0.3, 3]))
    found = converge(solve_populations(sim, start)).molecule().populations
    exact = filled(found, boltzmann(temperature))
    yield Comparison(
        "the population",
        found.value,
        found.error,
        exact,
        SOLVER_BATCHES,
        (TOLERANCE + model.approximation) * exact,
        where=model.mesh.cells(model.extinction * model.mesh.volumes > 0),
    )


@check(moves=True, repeats=True)
def budget(model, converge):
    """What is emitted is absorbed or escapes. The second source may be the only one in sight."""
    sim = model.simulation()
    model.add_source(sim)
    if model.boundaries is None:
        model.add_source(sim, "second", [point_anywhere, point_outside])
    yield from closed_budget(model, converge(run(sim)))


@check("conservative", tau=(10, 1e4), moves=True)
def buried_budget(model, converge):
    """The light of a source in the thickest cell of a pure scatterer gets out, beside another's."""
    sim = model.simulation()
    model.add_source(sim, kinds=[point_in_thickest])
    model.add_source(sim, "second", [point_anywhere, point_outside])
    yield from closed_budget(model, converge(run(sim)))


@check("dust", max_seconds=20)
def dust_budget(model, converge):
    """In radiative equilibrium, all of a source's power escapes."""
    sim = model.simulation(wavelengths=DUST_TABLE[[0, -1]])
    inside = [point_in_feature, point_at_origin, point_anywhere, emitting_feature, emitting_cells]
    model.add_source(sim, kinds=inside)
    converge(solve_dust(sim))
    result = converge(run(sim))
    escaped, error = summed(result, result.escaped_spectrum)
    allowed = DUST_BALANCE + model.approximation + unseen(result)
    yield Comparison(
        "escaped / source", escaped / POWER, error / POWER, 1, ERROR_MODES + 1, allowed
    )


@check("conservative", "dust", "molecules", tau=THIN, moves=True)
def thin_budget(model, converge):
    """From transparent matter, a camera gets 1 / 4 pi of the emitted power."""
    sim = model.simulation()
    if "dust" in model.kind.traits:
        heat = 1 + model.mesh.in_feature * log_uniform(model.random("heat"), 1, 100)
        sim.set_dust_temperature(model.mesh.cells(30 * heat))
    elif not sim.molecules:
        model.add_source(sim, kinds=[emitting_feature, emitting_cells])
    area = model.add_camera(sim, most_pixels=6)
    result = converge(run(sim))
    seen, error = 4 * np.pi * area * np.array(summed(result, result.image("a")))
    if sim.wavelengths is None:
        escaped, its_error = result.budget.escaped.value, result.budget.escaped.error
    else:
        escaped, its_error = summed(result, result.escaped_spectrum)
    # A long, thin cell has more optical depth along its length than its volume suggests.
    allowed = 100 * model.tau + model.approximation + unseen(result)
    yield Comparison(
        "4 pi flux / escaped",
        seen / escaped,
        error / escaped,
        1,
        QUADRATURE_SAMPLES,
        allowed,
        its_error / escaped,
    )
    yield from closed_budget(model, result)


def emit_as_absorbed(model):
    """A simulation in which each cell emits in proportion to what it would absorb.

    Also returns the sum of absorption times volume, in m²; it is negative with gain.
    """
    sim, areas = model.simulation(), model.matter.absorption * model.mesh.volumes
    model.add_emission(sim, areas / areas.sum())
    sim.seed += 1
    return sim, areas.sum() * UNIT**2


def absorbs(result, power, error, samples, allowed):
    """What the matter takes from the light that falls on it, as a share of that light."""
    absorbed, emitted = result.budget.absorbed, result.budget.emitted
    sign = np.sign(power)
    yield Comparison(
        "absorbed / emitted" if sign > 0 else "gained / emitted",
        sign * absorbed.value / emitted,
        absorbed.error / emitted,
        abs(power) / emitted,
        min(samples, result.packets),
        allowed * abs(power) / emitted + unseen(result),
        abs(error) / emitted,
    )


@check("translucent")
def reciprocity_with_sky(model, converge):
    """Kirchhoff's law: a cell gets from an even background what it can send out to it."""
    sim = model.simulation()
    sim.add_background(1, model.matter.spectrum)
    inwards = converge(run(sim))
    sim, area = emit_as_absorbed(model)
    outwards = converge(run(sim))
    escaped = outwards.budget.escaped
    power, error = 4 * np.pi * area / POWER * np.array([escaped.value, escaped.error])
    allowed = model.approximation + unseen(outwards)
    yield from absorbs(inwards, power, error, outwards.packets, allowed)
    yield from closed_budget(model, outwards)


@check("translucent")
def reciprocity_with_camera(model, converge):
    """A cell gets from parallel light what it can send to a camera that looks along that light."""
    sim, area = emit_as_absorbed(model)
    pixel = model.add_camera(sim, most_pixels=2)
    outwards = converge(run(sim))
    power, error = (
        4 * np.pi * area * pixel / POWER * np.array(summed(outwards, outwards.image("a")))
    )
    view, sim = sim.cameras["a"].direction, model.simulation()
    sim.add_parallel_source(np.negative(view), 1, model.matter.spectrum)
    allowed = model.approximation + unseen(outwards)
    yield from absorbs(converge(run(sim)), power, error, QUADRATURE_SAMPLES, allowed)


@check("molecules", max_seconds=20, tau=THIN, hollow=True)
def reciprocity_of_pumping(model, converge):
    """Rays from thin gas back to an emitting feature find the J that its packets bring."""
    sim = model.simulation()
    model.add_emission(sim, 1e6 * model.mesh.in_feature)
    solved = converge(solve_populations(sim))
    found = solved.molecule().mean_intensity
    sim = amplux.Simulation(model.mesh.grid, seed=model.seed, threads=1, length_unit=UNIT)
    sim.add_volume_source(1e6 * POWER * model.mesh.cells(model.mesh.in_feature))
    result = converge(run(sim, fields="mean_intensity"))
    j, band = result.mean_intensity, np.ptp(model.matter.spectrum.wavelengths)
    yield Comparison(
        "J in the lowest line",
        found.value[0],
        found.error[0],
        j.value / band,
        min(SOLVER_BATCHES, result.batches),
        0.01 * j.value / band,
        j.error / band,
        where=model.mesh.cells(model.extinction > 0) & is_sampled(j) & is_sampled(found)[0],
    )


@check("maser", max_seconds=20)
def reciprocity_of_saturation(model, converge):
    """The J that saturates a maser in an even background is what the maser can send out to it."""
    sim, feature = model.simulation(), model.mesh.feature
    sim.add_background(1)
    model.notes["J_sat"] = j_sat = log_uniform(model.random("saturation"), 0.1, 10)

    def solve(histories, **limits):
        model.matter.add(sim, model.mesh.cells)
        return sim.solve_saturation(histories, j_sat, fields=False, **limits)

    found = converge(solve).saturation
    sim.clear_sources()
    sim.seed += 1
    model.add_emission(sim, model.mesh.in_feature)
    outwards = converge(run(sim))
    escaped = outwards.budget.escaped
    exact, its_error = np.array([escaped.value, escaped.error]) / (POWER * j_sat)
    # The noise of the saturated gain is in the second run too, magnified by that gain.
    magnification = 1 + model.matter.details["gain"] / 2
    yield Comparison(
        "J / J_sat",
        found.value.flat[feature],
        found.error.flat[feature] * magnification,
        exact,
        SOLVER_BATCHES,
        TOLERANCE * magnification * (1 + exact) + unseen(outwards) * exact,
        its_error,
    )


@check(splits=True, moves=True)
def split_cells(model, converge):
    """Cutting every cell in eight changes neither the image nor the escaped power."""
    results = []
    for split in (False, True):
        sim = model.simulation(split)
        model.add_source(sim)
        model.add_source(sim, "second", [point_anywhere, point_outside])
        model.add_camera(sim, most_pixels=2)
        results.append(converge(run(sim)))
    share = model.approximation + sum(map(unseen, results))
    coarse, fine = (result.image("a") for result in results)
    yield Comparison(
        "the image of the split cells",
        fine.value,
        fine.error,
        coarse.value,
        QUADRATURE_SAMPLES,
        share * coarse.value.max(),
        coarse.error,
        where=is_sampled(coarse) & is_sampled(fine),
    )
    coarse, fine = (result.budget.escaped for result in results)
    yield Comparison(
        "the power that escapes the split cells",
        fine.value,
        fine.error,
        coarse.value,
        min(result.packets for result in results),
        share * results[0].budget.emitted,
        coarse.error,
    )
    for result in results:
        yield from closed_budget(model, result)


CHECKS = [
    *(background_field, background_image),
    *(bath_light, bath_grey, bath_dust, bath_molecules),
    *(budget, buried_budget, dust_budget, thin_budget),
    *(reciprocity_with_sky, reciprocity_with_camera, reciprocity_of_pumping),
    reciprocity_of_saturation,
    split_cells,
]
