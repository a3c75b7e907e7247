"""Amplux on its defaults against the best of SKIRT's variants."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from bench import plots
from bench.cases import Bins, Case
from bench.report import DOUBTED, TARGET_HEADER, Report, Table, fom, judged, number, say, verdict
from bench.sections import skirt
from bench.settings import Settings
from bench.skirt.race import Figures
from bench.statistics import (
    Agreement,
    Efficiency,
    geometric_mean,
    pooled,
    scatter,
    scatter_about,
    shortfall,
)
from bench.timing import FIELDS, Job, measure

CAMERAS, FIELD, ALL_FIELDS = FIELDS
SCATTER_LIMIT = 1.25  # on the scatter between seeds over the stated error
NO_SKIRT = "no comparison, because SKIRT is not set"
LONGEST = 2  # the most effort that our runs take; a shorter run is harder on us, through its pilot


@dataclass(frozen=True)
class Outcome:
    """Both codes on one case."""

    case: Case
    ours: dict[str, Efficiency]  # by the names in FIELDS
    scatter: float
    sound: bool = True  # whether the checks rest on converged runs of ours
    theirs: Figures | None = None
    agreement: Agreement | None = None
    their_scatter: float = math.nan

    def rival(self, mode: str) -> Efficiency:
        """SKIRT's figure that stands against ours; of the fields it has only the mean intensity."""
        if self.theirs is None:
            raise ValueError(f"SKIRT has no figures for {self.case.name}")
        return self.theirs.cameras if mode == CAMERAS else self.theirs.field

    def ratio(self, mode: str) -> float:
        """Our figure of merit over SKIRT's."""
        return self.ours[mode].fom / self.rival(mode).fom

    def doubt(self, mode: str) -> str:
        """The mark for a ratio in which either code has not converged."""
        return "" if self.ours[mode].believed and self.rival(mode).believed else DOUBTED


def compare(case: Case, settings: Settings, theirs: Figures | None) -> Outcome:
    """Runs SKIRT, unless its figures are given, and then Amplux."""
    model = case.build()
    if theirs is None and settings.skirt:
        theirs = skirt.measure(case, model, settings)
    simulation = model.simulation(threads=settings.threads)
    jobs = {mode: Job(simulation, fields) for mode, fields in FIELDS.items()}
    seconds = settings.seconds * min(case.effort, LONGEST) * (1 if theirs else 0.4)
    series = measure(jobs, Bins(model), seconds, settings.repeats, once=[ALL_FIELDS])
    ours = {mode: one.efficiency() for mode, one in series.items()}
    samples = [sample for one in series.values() for sample in one.samples]
    # A run with few scores has no error to speak of, and would only add its noise to the checks.
    converged = [sample for sample in samples if shortfall(*sample.noise()) < 1]
    sound = len(converged) >= 2
    samples = converged if sound else samples
    if theirs is None:
        return Outcome(case, ours, scatter(samples), sound)
    values = pooled(samples)
    checks = Agreement.of(values, theirs.values), scatter_about(theirs.values, values)
    return Outcome(case, ours, scatter(samples), sound, theirs, *checks)


def judged_ratio(group: list[Outcome], mode: str, least: float) -> list[str]:
    """The cells Measured, Target and Verdict for the geometric mean of some ratios."""
    # Too few scores in SKIRT's bins only make the ratio too low.
    sure = all(o.ours[mode].believed for o in group)
    cells = judged(geometric_mean([o.ratio(mode) for o in group]), least=least, sure=sure)
    cells[0] += max(o.doubt(mode) for o in group)
    return cells


def targets(outcomes: list[Outcome]) -> Table:
    """The ratios that the project sets itself."""
    rows = []

    def add(label: str, group: list[Outcome], mode: str, least: float) -> None:
        rows.append([f"{label}, {mode}", *judged_ratio(group, mode, least)])

    slabs = [o for o in outcomes if o.case.slab]
    if slabs:
        worst = min(slabs, key=lambda o: o.ratio(CAMERAS))
        mean = f"Geometric mean of {len(slabs)} slabs"
        add(mean, slabs, CAMERAS, 30)
        add(f"Worst slab ({worst.case.name})", [worst], CAMERAS, 5)
        add(mean, slabs, FIELD, 15)
        add(mean, slabs, ALL_FIELDS, -math.inf)
    for outcome in outcomes:
        if not outcome.case.slab:
            for mode, least in (CAMERAS, 10), (FIELD, 10), (ALL_FIELDS, -math.inf):
                add(outcome.case.name, [outcome], mode, least)
    versions = ", ".join(sorted({o.theirs.version for o in outcomes if o.theirs}))
    return Table(f"Our figure of merit over the best of SKIRT {versions}:", TARGET_HEADER, rows)


def by_case(outcomes: list[Outcome], alone: bool) -> Table:
    """Every figure of merit."""
    header = ["Case", "Our choice", "Ours", "Ours, J", "Ours, all fields"]
    rows = [[o.case.name, o.ours[CAMERAS].variant, *map(fom, o.ours.values())] for o in outcomes]
    if not alone:
        header += ["SKIRT's best", "SKIRT", "SKIRT, J", "Ratio", "Ratio, J", "Ratio, all fields"]
        for row, o in zip(rows, outcomes):
            row += [o.rival(CAMERAS).variant, fom(o.rival(CAMERAS)), fom(o.rival(FIELD))]
            row += [number(o.ratio(mode)) + o.doubt(mode) for mode in FIELDS]
    caption = (
        "The figure of merit in 1/s: cameras alone, with the mean intensity J, with all fields:"
    )
    return Table(caption, header, rows)


def checks(outcomes: list[Outcome], alone: bool) -> Table:
    """The evidence that the figures can be believed."""

    def noise(e: Efficiency) -> str:
        return f"{e.r:.2g}, {e.vov:.2g}, {e.seconds:.2g} s"

    header = ["Case", "Our ⟨R⟩, ⟨VOV⟩, T", "Our scatter"]
    if not alone:
        header += ["SKIRT's ⟨R⟩, ⟨VOV⟩, T", "SKIRT's scatter", "Our sum over SKIRT's", "Deviation"]
    rows = []
    for o in outcomes:
        row = [o.case.name, noise(o.ours[CAMERAS]), f"{o.scatter:.2f}"]
        passed, sound = o.scatter <= SCATTER_LIMIT, o.sound
        if a := o.agreement:
            row += [noise(o.rival(CAMERAS)), f"{o.their_scatter:.2f}"]
            row += [f"{a.ratio:.3f} ± {a.error:.3f}", f"{a.deviation:.2f}"]
            passed, sound = passed and a.holds, sound and o.rival(CAMERAS).believed
        rows.append([*row, verdict(passed) + ("" if sound else DOUBTED)])
    caption = "The checks. Scatter and deviation are in units of the stated error:"
    return Table(caption, [*header, "Verdict"], rows)


def to_json(outcomes: list[Outcome], settings: Settings) -> dict[str, Any]:
    """Both codes' figures as plain data."""
    cases = {
        o.case.name: {
            **{mode: {**asdict(e), "fom": e.fom} for mode, e in o.ours.items()},
            "scatter": o.scatter,
            "agreement": asdict(o.agreement) if o.agreement else None,
            "ratios": {mode: o.ratio(mode) for mode in FIELDS} if o.theirs else None,
        }
        for o in outcomes
    }
    theirs = {o.case.name: o.theirs for o in outcomes if o.theirs}
    return {"amplux": cases, **skirt.to_json(theirs, settings)}


def run(settings: Settings) -> Report:
    """Compares the codes case by case, so that both meet the same state of the machine."""
    reused = skirt.load(settings)
    outcomes = []
    for case in settings.cases:
        say(f"peer: {case.name}")
        outcomes.append(compare(case, settings, reused.get(case.name)))
    theirs = {o.case.name: o.theirs for o in outcomes if o.theirs}
    tables = [by_case(outcomes, not theirs), checks(outcomes, not theirs)]
    curves = []
    for mode, colour in (CAMERAS, plots.GREEN), (FIELD, plots.BLUE):
        points = {o.case.name: o.ours[mode] for o in outcomes}
        curves.append(plots.Curve(f"Amplux, {mode}", colour, False, points))
        if theirs:
            points = {o.case.name: o.rival(mode) for o in outcomes}
            curves.append(plots.Curve(f"SKIRT's best, {mode}", colour, True, points))
    report = Report(tables, to_json(outcomes, settings), plots.slab_panels(settings.cases, curves))
    if theirs:
        report.tables.insert(0, targets(outcomes))
    else:
        report.shortcuts.append(NO_SKIRT)
    if reused:
        report.shortcuts.append("SKIRT's figures are reused from an earlier run")
    return report
