"""Populations in shells with radial speeds, by quadrature and without Amplux."""

import numpy as np
from scipy import optimize
from species import C, H, K, passing

LINES = 7  # the higher ones are thin and dark
RATRAN_REACH = 2.15  # in Doppler widths


class Infall:
    """One step of Λ-iteration, by rays from points of each of the problem's shells.

    With `as_ratran`, the step takes two shortcuts of that code. The innermost shell then fills
    the cavity. And offsets are spread about the velocity at a point, but weighted by the mean
    profile from there to the wall of its shell.
    """

    def __init__(self, problem, as_ratran=False):
        self.problem, self.as_ratran = problem, as_ratran
        self.molecule = molecule = problem.molecule
        self.widths = np.hypot(
            problem.turbulence, np.sqrt(2 * K * problem.temperature / molecule.mass)
        )
        self.ratios = molecule.weights[1:] / molecule.weights[:-1]
        rows = [line.split() for line in problem.file.read_text().splitlines()]
        self.rates = np.array([row for row in rows if len(row) == 15], float)
        self.kelvins = np.array(next(row for row in rows if len(row) == 12), float)

    def profiles(self, shell, radius, mu, offsets):
        """The shells along a ray, its lengths in them, and the mean profile by [offset, shell]."""
        walls = self.problem.radii[1 if self.as_ratran else 0 :]
        impact, start = radius**2 * (1 - mu**2), radius * mu
        z = np.sqrt(walls[walls**2 > impact] ** 2 - impact)
        z = np.r_[start, -z[::-1][-z[::-1] > start], z[z > start]]
        points = z[:-1, None] + np.diff(z)[:, None] * (np.arange(12) + 0.5) / 12
        radii = np.sqrt(impact + points**2)
        shells = np.searchsorted(self.problem.radii, radii[:, 0]) - 1
        filled, shells = self.as_ratran | (shells >= 0), np.maximum(shells, 0)
        speeds = self.problem.speed[shells, None] * points / radii - mu * self.problem.speed[shell]
        widths = self.widths[shells, None]
        x = (offsets[:, None, None] * self.widths[shell] - speeds) / widths
        return (
            shells,
            np.diff(z) * filled,
            np.mean(np.exp(-(x**2)) / widths, axis=2) / np.sqrt(np.pi),
        )

    def light(self, shell, shares, sky):
        """Photons in a mode, by line."""
        molecule, (inner, outer) = self.molecule, self.problem.radii[shell : shell + 2] ** 3
        strength = np.outer(molecule.wavelengths**3 * molecule.einstein_a, self.problem.density)
        absorption, emission = (
            (strength / (8 * np.pi) * x)[:LINES, None]
            for x in (self.ratios[:, None] * shares[:-1] - shares[1:], shares[1:])
        )
        behind = 1 / np.expm1(H * C / (molecule.wavelengths[:LINES, None] * K * sky))
        offsets = np.linspace(-0.95, 0.95, 20) * (RATRAN_REACH if self.as_ratran else 3.5)
        light = total = 0
        for place, place_weight in zip(*np.polynomial.legendre.leggauss(4)):
            radius = np.cbrt(inner + (outer - inner) * (place + 1) / 2)
            for mu, mu_weight in zip(*np.polynomial.legendre.leggauss(40)):
                shells, lengths, profiles = self.profiles(shell, radius, mu, offsets)
                depths = absorption[..., shells] * profiles * lengths
                through = np.exp(-np.cumsum(depths, axis=2))
                glow = emission[..., shells] * profiles * lengths * passing(-depths)
                weights = profiles[:, 0] if self.as_ratran else np.exp(-(offsets**2))
                weights = place_weight * mu_weight * weights
                light += ((through * glow).sum(axis=2) + behind * through[..., -1]) @ weights
                total += weights.sum()
        return light / total

    def balanced(self, shell, light):
        molecule, kelvin = self.molecule, self.problem.temperature[shell]
        thermal = molecule.weights * np.exp(-molecule.energies / (K * kelvin))
        rates = np.zeros((thermal.size,) * 2)
        for _, upper, lower, *row in self.rates:
            down = 1e-6 * self.problem.partner[shell] * np.interp(kelvin, self.kelvins, row)
            rates[int(upper) - 1, int(lower) - 1] = down
        rates += rates.T * thermal / thermal[:, None]
        light = np.pad(light, (0, self.ratios.size - LINES))
        rates += np.diag(molecule.einstein_a * (1 + light), -1)
        rates += np.diag(molecule.einstein_a * light * self.ratios, 1)
        matrix = rates.T - np.diag(rates.sum(axis=1))
        matrix[0] = 1
        return np.linalg.solve(matrix, np.eye(thermal.size)[0])

    def step(self, shares, shells, sky):
        """The shares that balance the light of these, by [level, shell]."""
        return np.transpose([self.balanced(i, self.light(i, shares, sky)) for i in shells])


class Collapse:
    """The whole solution, by Newton's method, along chords at Gauss' impact parameters."""

    SPEEDS = np.arange(-1400, 1401, 70.0)  # of the light's offset, in m/s

    def __init__(self, problem, nodes=4):
        self.problem, self.local = problem, Infall(problem)
        t, weights = np.polynomial.legendre.leggauss(nodes)
        t, walls = (t + 1) / 2, np.r_[problem.radii[0] * np.array([0, 0.5, 0.8]), problem.radii]
        steps = np.diff(walls**2)[:, None]
        squares = (walls[1:, None] ** 2 - steps * t**2).ravel()
        self.areas = (steps * t * weights).ravel()
        z = np.sqrt(np.maximum(problem.radii[:, None] ** 2 - squares, 0))
        self.columns = []  # the integral of the profile on the way out, by [shell][chord, offset]
        for near, far, speed, width in zip(z, z[1:], problem.speed, self.local.widths):
            start, length = near[far > 0, None], (far - near)[far > 0, None]
            points = start + length * (np.arange(16) + 0.5) / 16
            along = speed * points / np.sqrt(squares[far > 0, None] + points**2)
            profile = np.exp(-(((self.SPEEDS[:, None] - along[:, None]) / width) ** 2))
            self.columns.append(profile.mean(axis=2) * length / (np.sqrt(np.pi) * width))

    def light(self, shares, sky):
        """Photons in a mode, by [line, shell]."""
        molecule, count = self.problem.molecule, len(self.columns)
        excess = (self.local.ratios[:, None] * shares[:-1] - shares[1:])[:LINES]
        strength = (molecule.wavelengths**3 * molecule.einstein_a)[:LINES] / (8 * np.pi)
        absorption = np.outer(strength, self.problem.density) * excess
        source = shares[1 : LINES + 1] / excess
        behind = 1 / np.expm1(H * C / (molecule.wavelengths[:LINES, None, None] * K * sky))
        rays = behind * np.ones((self.areas.size, self.SPEEDS.size))
        taken = np.zeros((LINES, count))
        for sense in -1, 1:
            for shell in range(count)[::sense]:
                column = self.columns[shell][:, ::sense]
                crossing = rays[:, : len(column)]
                change = np.expm1(-absorption[:, shell, None, None] * column)
                change *= crossing - source[:, shell, None, None]
                crossing += change
                taken[:, shell] -= change.sum(axis=2) @ self.areas[: len(column)]
        volumes = [2 * self.areas[: len(column)] @ column.sum(axis=1) for column in self.columns]
        return source + taken / (absorption * volumes)

    def solve(self, sky):
        """The shares by [level, shell]. It starts from RATRAN's."""

        def shares_of(logs):
            return np.transpose([self.local.balanced(*x) for x in enumerate(np.exp(logs).T)])

        def residual(logs):
            return np.log(self.light(shares_of(logs), sky)) - logs

        start = np.log(self.light(self.problem.theirs, sky))
        return shares_of(optimize.newton_krylov(residual, start, f_tol=1e-6, maxiter=30))
