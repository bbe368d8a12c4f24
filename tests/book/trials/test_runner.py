import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pandas.testing import assert_frame_equal

import gacore
from gabook.trials.design import Experiment
from gabook.trials.runner import Resources, connect, run_trials
from gabook.trials.standard import search

RESULTS = ["method", "trial", "seed", "fun", "nfev"]


def experiment(method, runs, max_evals=1000):
    arguments = {"problem": "rosenbrock", "method": method, "max_evals": max_evals}
    return Experiment({"method": method}, search, arguments, runs)


def test_results_do_not_depend_on_workers_order_or_number_of_runs(tmp_path):
    one = run_trials([experiment("ga", 12), experiment("mcga", 3)], 1, Resources(tmp_path / "a", 1))
    two = run_trials([experiment("mcga", 5), experiment("ga", 12)], 1, Resources(tmp_path / "b", 2))
    assert len(one[RESULTS].merge(two[RESULTS])) == one.seed.nunique() == 15
    other = run_trials([experiment("ga", 12)], 2, Resources(tmp_path / "a", 1))
    assert not set(other.seed) & set(one.seed)


def test_a_trial_is_the_run_that_minimize_gives(tmp_path):
    row = run_trials([experiment("mcga", 2)], 1, Resources(tmp_path, 1)).iloc[1]
    problem = gacore.problems.rosenbrock
    assert (
        gacore.minimize(problem, problem.bounds, "mcga", rng=row.seed, max_evals=1000).fun
        == row.fun
    )


def test_finished_trials_are_reused_and_damaged_ones_are_not(tmp_path):
    first = run_trials([experiment("ga", 20)], 1, Resources(tmp_path, 1))
    damaged = next(tmp_path.iterdir())
    damaged.write_bytes(damaged.read_bytes()[:100])
    second = run_trials([experiment("ga", 20)], 1, Resources(tmp_path, 1))
    assert_frame_equal(first[RESULTS], second[RESULTS])
    assert (first.seconds == second.seconds).sum() == 10  # a rerun never takes the same time


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback and without a dashboard."""
    from distributed import LocalCluster

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=0, protocol="tcp", **local) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1"]
        command += [
            "--host=127.0.0.1",
            "--no-dashboard",
            "--dashboard-address=127.0.0.1:0",
            "--no-nanny",
        ]
        workers = [
            subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)
        ]
        try:
            with connect(address) as client:
                client.wait_for_workers(2, timeout=120)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_gives_the_local_results_even_if_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster
    small, large = [experiment("mcga", 40)], [experiment("ga", 300, max_evals=20_000)]
    remote = run_trials(small, 1, Resources(tmp_path / "whole", scheduler=address))
    assert_frame_equal(remote[RESULTS], run_trials(small, 1, Resources(tmp_path / "a", 1))[RESULTS])

    cache = tmp_path / "killed"
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(run_trials, large, 1, Resources(cache, scheduler=address))
        wait_for(lambda: len(list(cache.glob("*.trials"))) >= 3)
        workers[0].kill()
        assert len(list(cache.glob("*.trials"))) < 30
        remote = running.result(timeout=120)
    assert_frame_equal(remote[RESULTS], run_trials(large, 1, Resources(tmp_path / "a", 1))[RESULTS])
