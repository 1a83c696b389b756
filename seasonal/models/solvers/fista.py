"""One solver for the lasso and for support vector regression, whose dual problem has the same form."""

import numpy as np

from seasonal.arrays import Array
from seasonal.progress import SILENT, Progress

_MOST_STEPS = 3000
_CHECK_EVERY = 8


def minimise(
    root: Array,
    target: Array,
    penalty: Array | float,
    bound: Array | None = None,
    *,
    tolerance: float = 1e-4,
    progress: Progress = SILENT,
) -> Array:
    """The `b` that minimises `|root @ b|² / 2 - target @ b + penalty * sum(|b|)`, with `|b| <= bound`.

    Each column of `target`, `(unknown, problem)`, is a problem of its own; `penalty` is `(problem,)`, and `bound` like
    `target`. Accelerated proximal gradients, restarted where the momentum points uphill, solve them all together. A
    problem is done once no slope of its objective is steeper than `tolerance`.
    """
    size = 1 / max(np.linalg.norm(root, 2) ** 2, 1e-12)
    wide = root.shape[1] > 2 * root.shape[0]
    descent = np.eye(0) if wide else np.eye(root.shape[1]) - size * root.T @ root
    answer, live = np.zeros(target.shape), np.arange(target.shape[1])
    pull, cut = size * target, size * np.broadcast_to(penalty, live.shape)
    now, ahead, age = answer.copy(), answer.copy(), np.zeros(len(live))
    for step in range(1, _MOST_STEPS + 1):
        moved = (ahead - size * root.T @ (root @ ahead) if wide else descent @ ahead) + pull
        moved -= np.minimum(np.maximum(moved, -cut), cut)
        if bound is not None:
            moved = np.minimum(np.maximum(moved, -bound), bound)
        change, uphill = moved - now, ahead - moved
        age = np.where(np.einsum("up,up->p", uphill, change) > 0, 0, age + 1)
        now, ahead = moved, moved + age / (age + 3) * change
        if step % _CHECK_EVERY == 0:
            progress.check()
            answer[:, live] = now
            going = np.abs(uphill).max(0) > tolerance * size
            if not going.any():
                break
            live, age, cut = live[going], age[going], cut[going]
            now, ahead, pull = now[:, going], ahead[:, going], pull[:, going]
            bound = None if bound is None else bound[:, going]
    return answer
