"""Answers that owe nothing to Amplux: closed forms, quadrature and discrete ordinates."""

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, optimize, sparse, special
from scipy.sparse.linalg import spsolve


def two_stream(absorption, scattering, edges):
    """I+ and I- averaged over each cell, and the power that leaves, for a unit beam entering at 0.

    Solves dI+-/dx = -+(a + s/2) I+- +- (s/2) I-+ with matrix exponentials, in every regime alike.
    The opacities may vary by cell.
    """
    widths = np.diff(edges)
    streams, means = np.eye(2), []
    for a, s, width in np.broadcast(absorption, scattering, widths):
        generator = np.zeros((4, 4))  # the lower rows integrate the upper
        generator[:2, :2] = width * np.array([[-a - s / 2, s / 2], [-s / 2, a + s / 2]])
        generator[2:, :2] = np.eye(2)
        step = linalg.expm(generator)
        means.append(step[2:, :2] @ streams)
        streams = step[:2, :2] @ streams
    start = np.array([1, -streams[1, 0] / streams[1, 1]])  # nothing enters from the right
    forward, backward = (np.array(means) @ start).T
    return forward, backward, streams[0] @ start + start[1]


def two_stream_multiplication(absorption, scattering, nodes=800):
    """The largest eigenvalue of the kernel (s/2) exp(-(a + s) |x - x'|) on the unit column."""
    x = (np.arange(nodes) + 0.5) / nodes
    kernel = scattering / 2 * np.exp(-(absorption + scattering) * np.abs(x - x[:, None])) / nodes
    return linalg.eigvalsh(kernel, subset_by_index=(nodes - 1, nodes - 1))[0]


def two_stream_limit(scattering):
    """The absorption at which the solution diverges: the first root of xi cosh xi + zeta sinh xi.

    That is tanh(xi) / xi = -1 / zeta of Baes, Camps & Matsumoto (2022), and for an imaginary xi
    their other equation, with the tangent.
    """

    def denominator(a):
        xi = np.sqrt(complex(a * (a + scattering)))
        return (np.cosh(xi) + (a + scattering / 2) * np.sinc(1j * xi / np.pi)).real

    past = next(a for a in np.arange(-0.01, -20, -0.01) if denominator(a) < 0)
    return optimize.brentq(denominator, past, past + 0.01)


def chords(edges, origin, direction):
    """The length of a ray in each cell, by clipping it to each; it must not run along a face."""
    direction = np.array(direction) / np.linalg.norm(direction)
    enter, leave = 0.0, np.inf
    for axis, (faces, start, step) in enumerate(zip(edges, origin, direction, strict=True)):
        with np.errstate(divide="ignore", over="ignore"):
            t = (np.asarray(faces, dtype=float) - start) / step
        shape = [-1 if other == axis else 1 for other in range(3)]
        enter = np.maximum(enter, np.minimum(t[:-1], t[1:]).reshape(shape))
        leave = np.minimum(leave, np.maximum(t[:-1], t[1:]).reshape(shape))
    return np.maximum(leave - enter, 0)


def inverse_square(edges, position, order=8):
    """J = 1 / (4 pi r)^2 of a unit source in a vacuum, averaged over cells that do not touch it."""
    nodes, weights = legendre.leggauss(order)
    x, y, z = (
        (faces[:-1, None] + np.diff(faces)[:, None] * (nodes + 1) / 2 - centre) ** 2
        for faces, centre in zip(edges, position, strict=True)
    )
    squares = np.add.outer(np.add.outer(x, y), z)
    return np.einsum("iajbkc,a,b,c->ijk", 1 / squares, *[weights / 2] * 3) / (4 * np.pi) ** 2


def layered_slab(edges, absorption, scattering, asymmetry, emission, streams=24, steps=60):
    """Discrete ordinates for infinite layers with Henyey-Greenstein scattering.

    `emission` is the power of each layer per unit area. Returns the layers' mean J and flux, and
    the upward cosines with the intensity that leaves the top along each.
    """
    nodes, weights = legendre.leggauss(streams // 2)
    up = (nodes + 1) / 2
    mu, weights = np.concatenate([up, -up]), np.tile(weights, 2) / 2
    degree = np.arange(streams)
    basis = legendre.legvander(mu, streams - 1)
    layers = len(edges) - 1
    count = layers * steps
    # One row for each stream in each step (diamond differences), then those of the boundaries.
    blocks = np.full((count + 1, count + 1), None)
    sources = np.zeros((count + 1, streams))
    shares = np.diff(1 - np.cos(np.linspace(0, np.pi, steps + 1))) / 2  # finer at the interfaces
    for step in range(count):
        layer, share = step // steps, shares[step % steps]
        phase = (basis * (degree + 0.5) * asymmetry[layer] ** degree) @ basis.T * weights
        loss = (absorption[layer] + scattering[layer]) * np.eye(streams) - scattering[layer] * phase
        loss *= share * (edges[layer + 1] - edges[layer]) / 2
        blocks[step, step] = sparse.coo_array(loss - np.diag(mu))
        blocks[step, step + 1] = sparse.coo_array(loss + np.diag(mu))
        sources[step] = share * emission[layer] / (4 * np.pi)
    blocks[count, 0], blocks[count, count] = (sparse.diags(1.0 * (mu * s > 0)) for s in (1, -1))
    intensity = spsolve(sparse.bmat(blocks, format="csc"), sources.ravel()).reshape(-1, streams)
    in_steps = ((intensity[:-1] + intensity[1:]) / 2).reshape(layers, steps, streams)
    means = np.einsum("lsm,s->lm", in_steps, shares)
    return means @ weights / 2, 2 * np.pi * means @ (mu * weights), up, intensity[-1, : len(up)]


def glowing_ball(absorption, scattering, field, pixels, nodes):
    """The escaped power, and the direct and the scattered image, of an even ball of unit radius.

    It emits a unit power and scatters isotropically. Peierls' equation for r J is that of a slab
    with an odd source, whose kernel E1 is integrated exactly over each shell.
    """
    extinction, emissivity = absorption + scattering, 3 / (4 * np.pi) ** 2
    edges = np.sin(np.linspace(0, np.pi / 2, nodes + 1))  # finer at the surface
    r = (edges[:-1] + edges[1:]) / 2

    def shells(x):
        return np.diff(np.sign(x) * (1 - special.expn(2, extinction * np.abs(x))), axis=1)

    kernel = (shells(edges - r[:, None]) - shells(edges + r[:, None])) / (2 * extinction)
    j = linalg.solve(np.eye(nodes) - scattering * kernel, kernel @ (emissivity * r)) / r
    escaped = 1 - absorption * (4 * np.pi) ** 2 * (j * r**2) @ np.diff(edges)

    cosines, weights = legendre.leggauss(64)
    half = np.linspace(0, 1, nodes)[:, None]  # of the chord of each line of sight
    dimming = weights * half * np.exp(-extinction * half * (1 - cosines))
    on_line = np.interp(np.sqrt(1 - half**2 * (1 - cosines**2)), r, j)
    x = field * ((np.arange(pixels * nodes) + 0.5) / (pixels * nodes) - 0.5)
    chord = np.sqrt(np.maximum(1 - x**2 - x[:, None] ** 2, 0))
    images = (
        np.interp(chord, half[:, 0], (dimming * source).sum(axis=1))
        for source in (emissivity, scattering * on_line)
    )
    return escaped, *(image.reshape(pixels, nodes, pixels, nodes).mean((1, 3)) for image in images)
