"""bench's BBOB functions against COCO's own."""

import contextlib

import cocoex
import numpy as np
import pytest
from driver import Driver, Task


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    with contextlib.closing(Driver(tmp_path_factory.mktemp("driver"))) as driver:
        yield driver


@pytest.mark.parametrize("number", range(1, 25))
def test_function_matches_coco(driver, number):
    rng = np.random.default_rng(number)
    sizes = [(dim, instance) for dim in (2, 3, 5, 10, 20) for instance in (1, 2, 6, 10, 77)]
    for dim, instance in [*sizes, (40, 1), (50, 3)]:
        task = Task("bbob", number=number, dim=dim, instance=instance)
        theirs = cocoex.BareProblem("bbob", number, dim, instance)
        about = driver.ask("describe", task)
        optimum = np.array(about["Optima"][0])
        assert about["Best"] == pytest.approx(theirs.best_value(), abs=1e-9), task
        assert theirs(optimum) == pytest.approx(about["Best"], abs=1e-9), task

        # Inside the box, outside it, and ever nearer to the optimum.
        points = [rng.uniform(-edge, edge, dim) for edge in (5, 5, 5, 7)]
        points += [optimum + scale * rng.normal(size=dim) for scale in (1, 1e-2, 1e-4, 1e-6)]
        ours = np.array(driver.ask("evaluate", task, [x.tolist() for x in points]))
        expected = np.array([theirs(x) for x in points])
        best = about["Best"]
        np.testing.assert_allclose(ours - best, expected - best, rtol=1e-7, atol=1e-10, err_msg=str(task))
