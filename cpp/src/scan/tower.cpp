// The tower is the tallest stack of circles.
//
// The cloud is cut into level slices, and a circle is fitted to each connected group of points in a
// slice. The circles that stand above each other vote for the tower, whose wall is then followed up
// and down from them.
//
// A circle with centre c and radius r is fitted through |p|² = 2 p·c + (r² − |c|²), which is linear in c and
// the bracket. Cauchy weights from the pass before make it robust.

#include <bitset>
#include <limits>
#include <map>

#include "numerics/dense.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// Slicing and voting. All were chosen by trial.
constexpr double kSlicesPerRadius = 60.0;  // a slice is about a metre high on a rotor of usual size
constexpr double kGroupCell = 0.6;         // of a slice's height: points in touching cells form one group
constexpr long kVotingStride = 3;          // every third slice is enough to vote
constexpr double kStackTolerance = 0.2;    // of its radius: how far a circle may stand off the stack
constexpr std::size_t kLeastVotes = 4;

// What passes for a slice of a tower. The range of radii is far wider than real towers need.
constexpr double kLeastTowerRadius = 0.008;  // of R
constexpr double kMostTowerRadius = 0.15;    // of R
constexpr double kMostWallScatter = 0.03;    // of the circle's radius
constexpr int kSectors = 16;
constexpr std::size_t kLeastSectors = 6;  // one scanner sees nearly half of the wall

// Following the wall from one slice to the next. All were chosen by trial.
constexpr double kWallBand = 0.12;  // of the last radius: how far from the last circle points are taken
constexpr double kMostDrift = 0.1;  // of the last radius: how far the centre may move
constexpr int kMostMisses = 4;      // slices in a row without a circle, after which the tower has ended

using Slice = std::vector<Vector2d>;
using Slices = std::map<long, Slice>;  // by level: the height over a slice's
using Stack = std::map<long, Circle>;  // by level

/// A robust circle through points. Its scatter is infinite if they fix none.
Circle fit_circle(const Slice& points) {
  constexpr std::size_t kLeastPoints = 10;
  constexpr int kPasses = 4;
  constexpr double kScatterFloor = 1e-4;  // m; it keeps the weights of an exact circle finite

  Circle circle{Vector2d::Zero(), 0.0, std::numeric_limits<double>::infinity()};
  if (points.size() < kLeastPoints) return circle;
  const Vector2d& origin = points[0];
  std::vector<double> residuals(points.size(), 0.0);
  for (int pass = 0; pass < kPasses; ++pass) {
    Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
    Vector3d right = Vector3d::Zero();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vector2d p = points[i] - origin;
      const Vector3d row(2.0 * p.x(), 2.0 * p.y(), 1.0);
      const double weight = numerics::cauchy_weight(residuals[i], circle.scatter);
      normal += weight * row * row.transpose();
      right += weight * row * p.squaredNorm();
    }
    const Vector3d solution = numerics::solve_symmetric(normal, right);
    const Vector2d centre = solution.head<2>();
    const double radius = std::sqrt(solution.z() + centre.squaredNorm());
    if (!std::isfinite(radius)) break;
    circle.centre = origin + centre;
    circle.radius = radius;
    for (std::size_t i = 0; i < points.size(); ++i) {
      residuals[i] = (points[i] - circle.centre).norm() - radius;
    }
    circle.scatter = std::max(numerics::robust_scale(residuals), kScatterFloor);
  }
  return circle;
}

/// Groups of points that are joined through touching cells, found by flood fill.
std::vector<Slice> connected_groups(const Slice& slice, double cell_size) {
  using Key = std::pair<long, long>;
  std::map<Key, Slice> cells;
  for (const Vector2d& p : slice) {
    const Key key{std::lround(p.x() / cell_size), std::lround(p.y() / cell_size)};
    cells[key].push_back(p);
  }
  std::vector<Slice> groups;
  while (!cells.empty()) {
    Slice& group = groups.emplace_back();
    std::vector<Key> open{cells.begin()->first};
    while (!open.empty()) {
      const Key key = open.back();
      open.pop_back();
      const auto found = cells.find(key);
      if (found == cells.end()) continue;
      group.insert(group.end(), found->second.begin(), found->second.end());
      cells.erase(found);
      for (long i = -1; i <= 1; ++i) {
        for (long j = -1; j <= 1; ++j) open.emplace_back(key.first + i, key.second + j);
      }
    }
  }
  return groups;
}

/// In how many of the sectors round `centre` there are points.
std::size_t sectors_seen(const Slice& points, const Vector2d& centre) {
  std::bitset<kSectors + 1> seen;  // the last is for a bearing of exactly π
  for (const Vector2d& p : points) {
    const double bearing = std::atan2(p.y() - centre.y(), p.x() - centre.x());
    seen.set(static_cast<std::size_t>((bearing / kPi + 1.0) * (0.5 * kSectors)));
  }
  return seen.count();
}

bool is_tower_wall(const Circle& circle, const Slice& points, double rotor_radius) {
  const bool right_size =
      circle.radius > kLeastTowerRadius * rotor_radius && circle.radius < kMostTowerRadius * rotor_radius;
  const bool round = circle.scatter < kMostWallScatter * circle.radius;
  return right_size && round && sectors_seen(points, circle.centre) >= kLeastSectors;
}

/// The most circles of the voting slices that stand above each other.
Stack tallest_stack(const Slices& slices, double slice_height, double rotor_radius) {
  std::vector<std::pair<long, Circle>> circles;
  for (const auto& [level, slice] : slices) {
    if (level % kVotingStride != 0) continue;
    for (const Slice& group : connected_groups(slice, kGroupCell * slice_height)) {
      const Circle circle = fit_circle(group);
      if (is_tower_wall(circle, group, rotor_radius)) circles.emplace_back(level, circle);
    }
  }
  Stack tallest;
  for (const auto& candidate : circles) {
    Stack stack;
    for (const auto& [level, circle] : circles) {
      const double distance = (circle.centre - candidate.second.centre).norm();
      if (distance < kStackTolerance * circle.radius) stack[level] = circle;
    }
    if (stack.size() > tallest.size()) tallest = stack;
  }
  return tallest;
}

/// Follows the wall from `level` in steps of +1 or −1, also where a blade or the ground adjoins it.
void follow_wall(const Slices& slices, long level, long step, double rotor_radius, Stack& stack) {
  Circle last = stack.at(level);
  int misses = 0;
  while (misses < kMostMisses) {
    level += step;
    ++misses;
    const auto slice = slices.find(level);
    if (slice == slices.end()) continue;
    Slice wall;
    for (const Vector2d& p : slice->second) {
      const double off_wall = (p - last.centre).norm() - last.radius;
      if (std::abs(off_wall) < kWallBand * last.radius) wall.push_back(p);
    }
    const Circle circle = fit_circle(wall);
    if (!is_tower_wall(circle, wall, rotor_radius)) continue;
    if ((circle.centre - last.centre).norm() > kMostDrift * last.radius) continue;
    stack[level] = circle;
    last = circle;
    misses = 0;
  }
}

}  // namespace

std::optional<Tower> find_tower(const Points& points, double rotor_radius) {
  const double slice_height = rotor_radius / kSlicesPerRadius;
  Slices slices;
  for (const Vector3d& p : points) slices[std::lround(p.z() / slice_height)].emplace_back(p.x(), p.y());

  Stack stack = tallest_stack(slices, slice_height, rotor_radius);
  if (stack.size() < kLeastVotes) return std::nullopt;
  const long lowest = stack.begin()->first;
  const long highest = stack.rbegin()->first;
  follow_wall(slices, lowest, -1, rotor_radius, stack);
  follow_wall(slices, highest, 1, rotor_radius, stack);

  Tower tower;
  for (const auto& [level, circle] : stack) {
    tower.z.push_back(static_cast<double>(level) * slice_height);
    tower.x.push_back(circle.centre.x());
    tower.y.push_back(circle.centre.y());
    tower.radius.push_back(circle.radius);
  }
  return tower;
}

bool touches(const Tower& tower, const Vector3d& p, double margin) {
  using numerics::interpolate;
  if (p.z() > tower.z.back() + tower.radius.back()) return false;
  const Vector2d centre(interpolate(tower.z, tower.x, p.z()), interpolate(tower.z, tower.y, p.z()));
  const double radius = interpolate(tower.z, tower.radius, p.z());
  return (p.head<2>() - centre).squaredNorm() < square(radius + margin);
}

}  // namespace windtwin::scan
