"""The default method for a noisy objective: one run of CMA-ES, whose mean is the answer."""

from numpy.random import Generator

from gacore._combined.cmaes import WIDE, Distribution, Record, doubled, usual_size
from gacore._core.protocol import Generation, Search, Task

WIDENING = 4  # a distribution that has shrunk by chance sees nothing but the noise


def through_noise(
    task: Task, size: int | None, direction: bool, shape: bool, rng: Generator
) -> Search:
    """When it stalls, it goes on with twice the children, which average more noise out."""
    box = task.box
    size = size or usual_size(box.dimension)
    box.check_batch(size)
    start = task.first_points(1, rng)[0]
    normal = Distribution(box, start, WIDE, size, None, direction, shape)
    while True:
        record = Record(normal)
        while record.stalled <= record.window:
            children = normal.sample(rng)
            values = yield children
            record.learn(children, values)
            yield Generation(children, values, {"mean": normal.mean})
        sigma = min(WIDENING * normal.sigma, WIDE)
        normal = Distribution(
            box, normal.mean, sigma, doubled(normal.size), normal, direction, shape
        )
