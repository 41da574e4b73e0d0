"""The chain of Galhardo et al. in NumPy and SciPy, as a careful user of those would write it.

Each candidate's tree is built once, gradients are analytic, and every point takes part. It is handed the
slabs and each scan's side, so reading and finding the frame are not in its time. Points are complex numbers,
aft + i · downwind, and a pose is the chord, the twist, and the two coordinates of the quarter-chord point.
"""

import numpy as np
from scipy.interpolate import LSQUnivariateSpline
from scipy.optimize import minimize
from scipy.spatial import cKDTree

HUBER_M = 0.02  # the distance from which the loss grows linearly
CIRCLE_SHARES = (0, 0.25, 0.5, 0.75)
LEAST_POINTS_A_SIDE = 50
MOST_ALIGNMENTS = 30
ALIGNED_M = 2e-4
KNOT_QUANTILES = np.linspace(0, 1, 10)[1:-1]
EXTENT_QUANTILES = (0.004, 0.996)  # which pass over stray points
LENGTH_MARGIN = 0.3  # of the chord, by which the chord and the position may leave their first guess
TWIST_MARGIN_RAD = 0.45


def pairs(points):
    return np.column_stack([points.real, points.imag])


def candidates(library):
    """Each airfoil's blends with a circle, and the circle, as outlines about the quarter chord with their trees."""
    x = library[0].x
    half = np.sqrt(x * (1 - x))
    circle = np.concatenate([half[::-1], -half[1:]])
    ordinates = []
    for airfoil in library:
        for share in CIRCLE_SHARES:
            ordinates.append((1 - share) * airfoil.outline[:, 1] + share * circle)
    ordinates.append(circle)
    aft = library[0].outline[:, 0] - 0.25
    outlines = [aft + 1j * y for y in ordinates]
    return [(outline, cKDTree(pairs(outline))) for outline in outlines]


def moves_to_consensus(points, scans):
    """By scan, its median gap downwind to a spline through all the points of one side."""
    order = np.argsort(points.real)
    points = points[order]
    scans = scans[order]
    aft = points.real
    spline = LSQUnivariateSpline(aft, points.imag, np.quantile(aft, KNOT_QUANTILES))
    grid = np.linspace(aft[0], aft[-1], 400)
    curve = grid + 1j * spline(grid)
    _, nearest = cKDTree(pairs(curve)).query(pairs(points))
    gap = (curve[nearest] - points).imag
    return {scan: np.median(gap[scans == scan]) for scan in np.unique(scans)}


def align(points, scans, sides):
    points = points.copy()
    for side in (1, -1):
        own = np.flatnonzero(sides[scans] == side)
        if len(own) < LEAST_POINTS_A_SIDE:
            continue
        for _ in range(MOST_ALIGNMENTS):
            moves = moves_to_consensus(points[own], scans[own])
            mean = np.mean(list(moves.values()))
            for scan, move in moves.items():
                points[scans == scan] += 1j * (move - mean)
            if all(abs(move - mean) < ALIGNED_M for move in moves.values()):
                break
    return points


def huber_loss(pose, points, outline, tree):
    """The mean loss of the points' distances to their nearest vertices, and its gradient."""
    chord, twist, aft, downwind = pose
    turn = np.exp(1j * twist)
    arm = points - complex(aft, downwind)
    _, nearest = tree.query(pairs(arm / (turn * chord)))
    vertex = outline[nearest] * turn
    gap = chord * vertex - arm
    distance = np.abs(gap)
    linear = HUBER_M * (distance - HUBER_M / 2)
    loss = np.where(distance < HUBER_M, distance**2 / 2, linear).mean()
    pull = gap * HUBER_M / np.maximum(distance, HUBER_M)
    moment = np.mean(pull * vertex.conj())
    force = pull.mean()
    gradient = np.array([moment.real, chord * moment.imag, force.real, force.imag])
    return loss / HUBER_M**2, gradient / HUBER_M**2


def fit(points, outline, tree):
    nose, tail = np.quantile(points.real, EXTENT_QUANTILES)
    chord = tail - nose
    middle = np.quantile(points.imag, EXTENT_QUANTILES).mean()
    start = np.array([chord, 0.0, 0.75 * nose + 0.25 * tail, middle])
    length_margin = LENGTH_MARGIN * chord
    margin = np.array([length_margin, TWIST_MARGIN_RAD, length_margin, length_margin])
    bounds = np.column_stack([start - margin, start + margin])
    data = (points, outline, tree)
    return minimize(
        huber_loss, start, data, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6}
    )


def fit_stations(slabs, sides, library):
    """The chord in m and the twist in degrees of each slab, which is given as points and their scans."""
    shapes = candidates(library)
    poses = []
    for xyz, scans in slabs:
        points = align(xyz[:, 0] + 1j * xyz[:, 1], scans, np.array(sides))
        results = [fit(points, *shape) for shape in shapes]
        poses.append(min(results, key=lambda result: result.fun).x)
    chord, twist, _, _ = np.transpose(poses)
    return chord, np.degrees(twist)
