"""What the benchmark gives to SKIRT and makes of its output, without SKIRT."""

import json
import struct
from xml.etree import ElementTree

import numpy as np
import pytest

from bench import meshes, models
from bench.skirt import race, runner
from bench.skirt.cells import Cells
from bench.skirt.parameters import Parameters, Variant, variants
from bench.statistics import Efficiency

LOG = """
01/01/2026 23:59:50.000   SKIRT v9.0 (git 1facef2 built on 01/01/2026 at 05:24:57)
01/01/2026 23:59:59.750   Starting primary emission...
01/01/2026 23:59:59.751   Launching 3e4 primary emission photon packets
02/01/2026 00:00:01.000 - Finished primary emission in 1.2 s.
02/01/2026 00:00:09.000 - Finished final output in 8.0 s.
"""


def test_only_transport_is_timed_even_across_midnight():
    assert runner.transport_seconds(LOG) == pytest.approx(1.25)
    assert runner.version(LOG) == "v9.0 1facef2"


def test_an_unfinished_run_is_an_error_that_quotes_the_log():
    with pytest.raises(RuntimeError, match="Launching 3e4"):
        runner.transport_seconds(LOG.partition("02/01")[0])


def test_skirts_own_scale_drops_out_of_the_sums():
    scores = np.random.default_rng(1).random((50, 4))
    true, scaled = ([(s**k).sum(axis=0) for k in (1, 2, 3, 4)] for s in (scores, 3e7 * scores))
    found = runner.score_sums(np.array(scaled), scores.mean(axis=0).sum(), 50)
    assert found == pytest.approx(np.array(true))


def test_a_row_holds_a_cells_corners_and_its_value(tmp_path):
    edges = [np.array([0.0, 1, 2]), np.array([0.0, 5]), np.array([0.0, 10, 20, 30])]
    cells = Cells("", np.hstack(meshes.corners(edges)))
    cells.imported("Medium", tmp_path / "c", "1/m3", np.arange(6.0).reshape(2, 1, 3), "")
    data = (tmp_path / "c").read_bytes()
    assert struct.unpack("<8s4Q", data[:40]) == (b"SKIRT X\n", 0x010203040A0BFEFF, 0, 6, 7)
    assert data[-8:] == b"SCOLEND\n"
    rows = np.frombuffer(data[8 * (5 + 14) : -8], "<f8").reshape(6, 7)
    assert rows[4].tolist() == [1, 0, 10, 2, 5, 20, 4]


def test_the_parameter_file_says_what_the_run_asks_for(tmp_path):
    text = Parameters(models.slab(3, 0.5), tmp_path).text(
        Variant(False, True), 1234567, 8, True, 1e4
    )
    found = {k: v for node in ElementTree.fromstring(text).iter() for k, v in node.attrib.items()}
    assert (found["numPackets"], found["seed"]) == ("1234567", "8")
    assert (found["explicitAbsorption"], found["forceScattering"]) == ("false", "true")
    assert found["storeRadiationField"] == "true"
    assert float(found["number"]) == pytest.approx(1.5 * 10 * 10)  # scattering depth x area


def test_a_negative_extinction_rules_out_the_split():
    assert len(variants(models.turbulent(4))) == 4
    assert [v.explicit for v in variants(models.turbulent(4, depth=-1))] == [True, True]


def entrant(cost, chance):
    """A history takes `cost` seconds, twice that with the field, and scores 1 with that chance."""

    def launch(variant, histories, field):
        sums = np.full((4, 5), histories * chance)
        return runner.Run(histories, histories * cost * (1 + field), field, sums)

    result = race.Entrant(Variant(True, True), launch)
    race.probe(result, 1.0)
    return result


def test_the_best_variant_runs_until_it_converges_and_a_clear_loser_only_briefly():
    loser, winner = entrant(1e-5, 1e-4), entrant(1e-6, 5e-5)
    assert race.race([loser, winner], False, 1.0, race.PATIENCE) is winner
    assert winner.efficiency(False).believed
    assert winner.efficiency(False).fom == pytest.approx(50, rel=1e-3)
    assert loser.efficiency(False).seconds < 0.25


def test_the_field_is_timed_by_runs_that_store_it():
    winner = race.race([entrant(1e-6, 1e-3)], True, 1.0, race.PATIENCE)
    assert winner.efficiency(True).fom == pytest.approx(winner.efficiency(False).fom / 2)


def test_a_variant_that_cannot_converge_in_time_ends_flagged():
    found = race.race([entrant(1e-6, 5e-6)], False, 1.0, race.PATIENCE).efficiency(False)
    assert not found.believed
    assert found.seconds == pytest.approx(race.PATIENCE, rel=0.2)


def test_figures_survive_json():
    best, field = Efficiency("a", 10, 1.5, 0.05, 0.01), Efficiency("b", 20, 2.5, 0.2, 0.3)
    figures = race.Figures("v9", best, field, [best], (np.array([1.0, 2]), np.array([3.0, 4])))
    again = race.Figures.from_json(json.loads(json.dumps(figures.to_json())))
    assert (again.cameras, again.field, again.entrants) == (best, field, [best])
    assert np.array_equal(again.values, figures.values)
