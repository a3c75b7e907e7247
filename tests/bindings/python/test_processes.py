"""Threads, forks, ranks and the end of the interpreter."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import amplux
from tests.mpi.launch import launch


def test_other_threads_go_on_during_a_run(sim):
    ticks, stop = [], threading.Event()

    def tick():
        while not stop.is_set():
            ticks.append(None)
            time.sleep(0.001)

    # If the run held the GIL, the thread could tick only once or twice in each callback.
    seen = []
    with ThreadPoolExecutor() as pool:
        pool.submit(tick)
        sim.run(1e15, max_seconds=0.6, progress=lambda *_: seen.append(len(ticks)))
        stop.set()
    assert np.diff(seen).max() > 5


def test_threads_that_share_a_simulation_take_turns(sim):
    expected = sim.run(3000)

    def use(index):
        sim.threads = 1 + index % 2
        result = sim.run(3000, fields=index % 2 == 0, resume=None if index % 3 else expected)
        return result.packets, result.budget.escaped.value, expected.flux.vov

    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(use, range(24)))
    for index, (packets, escaped, _) in enumerate(outcomes):
        assert packets == (3000 if index % 3 else 6000)
        assert escaped == pytest.approx(outcomes[index % 3][1])


def test_two_simulations_on_one_grid_run_side_by_side(grid):
    def escaped(seed):
        sim = amplux.Simulation(grid, seed)
        sim.set_medium(-0.1, 0.5)
        sim.add_point_source((1, 1, 1))
        return sim.run(2e4).budget.escaped.value

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(escaped, range(4))) == pytest.approx(list(map(escaped, range(4))))


def test_python_exits_cleanly_with_live_objects_even_in_a_cycle(run_python):
    assert run_python("result = sim.run(100); sim.cycle = result.cycle = sim, result") == ""


def test_an_exit_handler_can_still_use_a_simulation(run_python):
    assert run_python("import atexit; atexit.register(lambda: print(sim.run(7).packets))") == "7"


def test_python_exits_cleanly_while_a_daemon_thread_is_in_a_run(run_python):
    code = """
        import threading
        running = threading.Event()
        def work():
            while True:
                sim.run(1e15, progress=lambda done, *_: done and running.set())
        threading.Thread(target=work, daemon=True).start()
        running.wait()
    """
    assert run_python(code) == ""


def test_forked_workers_get_the_parents_answer(run_python):
    code = """
        import multiprocessing, warnings
        warnings.simplefilter("ignore", DeprecationWarning)  # about forking with threads
        def work(inherited):
            return (sim if inherited else make()).run(2e4)
        sim.threads = 2
        expected = work(True).mean_intensity.value
        with multiprocessing.get_context("fork").Pool(2) as pool:
            results = pool.map(work, [True, False])
        print([np.allclose(result.mean_intensity.value, expected) for result in results])
    """
    assert run_python(code) == "[True, True]"


def test_a_simulation_that_was_running_during_a_fork_is_refused_in_the_child(run_python):
    code = """
        import os, threading, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        running, forked = threading.Event(), threading.Event()
        def watch(done, *_):
            if done:
                running.set()
            return forked.is_set()
        threading.Thread(target=lambda: sim.run(1e15, progress=watch)).start()
        running.wait()
        if os.fork() == 0:
            try:
                sim.run(10)
            except amplux.AmpluxError as error:
                print("forked" in str(error), make().run(10).packets, flush=True)
            os._exit(0)
        forked.set()
        os.wait()
    """
    assert run_python(code) == "True 10"


def test_a_thousand_cycles_leave_memory_flat(run_python):
    code = """
        import resource
        def peak_after(cycles):
            for _ in range(cycles):
                sim = amplux.Simulation(amplux.CartesianGrid(*[range(13)] * 3), threads=1)
                sim.set_medium(np.ones(sim.grid.shape), 0.1)
                sim.add_point_source((1, 1, 1))
                sim.run(5).flux.value
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        before = peak_after(100)
        print(peak_after(1000) / before)
    """
    assert float(run_python(code)) < 1.1


def test_ranks_of_mpi4py_share_a_run_and_their_errors(tmp_path):
    program = [sys.executable, "-m", "mpi4py", Path(__file__).with_name("on_two_ranks.py")]
    assert launch(2, program, tmp_path).stdout.count("done") == 2
