"""The chain of Galhardo et al. in NumPy and SciPy, as a careful user of those would write it.

Each candidate's tree is built once, gradients are analytic, and every point takes part. It is handed the
slabs and each scan's side, so reading and finding the frame are not in its time.
"""

import numpy as np
from scipy.interpolate import LSQUnivariateSpline
from scipy.optimize import minimize
from scipy.spatial import cKDTree

HUBER = 0.02


def candidates(library):
    x = library[0].x
    half = np.sqrt(x * (1 - x))
    circle = np.r_[half[::-1], -half[1:]]
    blends = [(1 - s) * a.outline[:, 1] + s * circle for a in library for s in (0, 0.25, 0.5, 0.75)]
    outlines = [library[0].outline[:, 0] - 0.25 + 1j * y for y in (*blends, circle)]
    return [(outline, cKDTree(np.c_[outline.real, outline.imag])) for outline in outlines]


def align(points, scans, sides):
    points = points.copy()
    for side in (1, -1):
        own = np.flatnonzero(sides[scans] == side)
        if len(own) < 50:
            continue
        for _ in range(30):
            order = own[np.argsort(points[own].real)]
            u, v = points[order].real, points[order].imag
            spline = LSQUnivariateSpline(u, v, np.quantile(u, np.linspace(0, 1, 10)[1:-1]))
            grid = np.linspace(u[0], u[-1], 400)
            curve = grid + 1j * spline(grid)
            gap = curve[cKDTree(np.c_[curve.real, curve.imag]).query(np.c_[u, v])[1]] - points[order]
            moves = {scan: np.median(gap[scans[order] == scan].imag) * 1j for scan in np.unique(scans[own])}
            mean = np.mean(list(moves.values()))
            for scan, move in moves.items():
                points[scans == scan] += move - mean
            if max(abs(move - mean) for move in moves.values()) < 2e-4:
                break
    return points


def fit(points, outline, tree):
    def loss(pose):
        turn, arm = np.exp(1j * pose[1]), points - complex(*pose[2:])
        unit = arm / (turn * pose[0])
        vertex = outline[tree.query(np.c_[unit.real, unit.imag])[1]] * turn
        gap = pose[0] * vertex - arm
        distance = np.abs(gap)
        pull = gap * HUBER / np.maximum(distance, HUBER)
        moment = np.mean(pull * vertex.conj())
        value = np.where(distance < HUBER, distance**2 / 2, HUBER * (distance - HUBER / 2)).mean()
        return value / HUBER**2, np.array(
            [moment.real, pose[0] * moment.imag, pull.mean().real, pull.mean().imag]
        ) / HUBER**2

    low, high = np.quantile(points.real, [0.004, 0.996])
    start = np.array(
        [high - low, 0.0, 0.75 * low + 0.25 * high, np.quantile(points.imag, [0.004, 0.996]).mean()]
    )
    margin = np.array([0.3 * start[0], 0.45, 0.3 * start[0], 0.3 * start[0]])
    bounds = np.c_[start - margin, start + margin]
    return minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6})


def fit_stations(slabs, sides, library):
    """Chord and twist of each slab, given as points and their scans."""
    shapes = candidates(library)
    poses = []
    for xyz, scans in slabs:
        points = align(xyz[:, 0] + 1j * xyz[:, 1], scans, np.array(sides))
        poses.append(min((fit(points, *shape) for shape in shapes), key=lambda result: result.fun).x)
    return np.array(poses)[:, 0], np.degrees(poses)[:, 1]
