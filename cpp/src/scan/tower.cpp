#include <bitset>
#include <limits>
#include <map>

#include "numerics/dense.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

using Slice = std::vector<Vector2d>;

/// Groups of points joined through touching cells.
std::vector<Slice> components(const Slice& slice, double cell) {
  std::map<std::pair<long, long>, Slice> cells;
  for (const Vector2d& p : slice) cells[{std::lround(p.x() / cell), std::lround(p.y() / cell)}].push_back(p);
  std::vector<Slice> groups;
  while (!cells.empty()) {
    Slice& group = groups.emplace_back();
    std::vector<std::pair<long, long>> open{cells.begin()->first};
    while (!open.empty()) {
      const auto [i, j] = open.back();
      open.pop_back();
      const auto found = cells.extract({i, j});
      if (found.empty()) continue;
      group.insert(group.end(), found.mapped().begin(), found.mapped().end());
      for (long k = 0; k < 9; ++k) open.emplace_back(i + k / 3 - 1, j + k % 3 - 1);
    }
  }
  return groups;
}

/// In how many of sixteen directions from `centre` there are points.
std::size_t sectors_seen(const Slice& points, const Vector2d& centre) {
  std::bitset<17> seen;
  for (const Vector2d& p : points) {
    seen.set(
        static_cast<std::size_t>((std::atan2(p.y() - centre.y(), p.x() - centre.x()) / kPi + 1.0) * 8.0));
  }
  return seen.count();
}

bool is_round(const Circle& circle, const Slice& points, double reach) {
  return circle.radius > 0.008 * reach && circle.radius < 0.15 * reach &&
         circle.scatter < 0.03 * circle.radius && sectors_seen(points, circle.centre) >= 6;
}

using Stack = std::map<long, Circle>;

/// Follows the wall from slice `level` up or down, also where a blade or the ground adjoins it.
void follow(const std::map<long, Slice>& slices, long level, long step, double reach, Stack& stack) {
  Circle last = stack.at(level);
  for (int misses = 0; misses < 4;) {
    level += step;
    ++misses;
    const auto slice = slices.find(level);
    if (slice == slices.end()) continue;
    Slice wall;
    for (const Vector2d& p : slice->second) {
      if (std::abs((p - last.centre).norm() - last.radius) < 0.12 * last.radius) wall.push_back(p);
    }
    const Circle circle = fit_circle(wall);
    if (!is_round(circle, wall, reach) || (circle.centre - last.centre).norm() > 0.1 * last.radius) continue;
    stack[level] = last = circle;
    misses = 0;
  }
}

}  // namespace

Circle fit_circle(const std::vector<Vector2d>& points) {
  Circle circle{Vector2d::Zero(), 0.0, std::numeric_limits<double>::infinity()};
  if (points.size() < 10) return circle;
  std::vector<double> residuals(points.size(), 0.0);
  for (int pass = 0; pass < 4; ++pass) {
    Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
    Vector3d right = Vector3d::Zero();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vector2d p = points[i] - points[0];
      const Vector3d row(2.0 * p.x(), 2.0 * p.y(), 1.0);  // |p|² = 2 p·c + r² − |c|²
      const double weight = numerics::cauchy_weight(residuals[i], circle.scatter);
      normal += weight * row * row.transpose();
      right += weight * row * p.squaredNorm();
    }
    const Vector3d solution = numerics::solve_symmetric(normal, right);
    const double radius = std::sqrt(solution.z() + solution.head<2>().squaredNorm());
    if (!std::isfinite(radius)) break;
    circle.centre = points[0] + solution.head<2>();
    circle.radius = radius;
    for (std::size_t i = 0; i < points.size(); ++i)
      residuals[i] = (points[i] - circle.centre).norm() - radius;
    circle.scatter = std::max(numerics::robust_scale(residuals), 1e-4);
  }
  return circle;
}

std::optional<Tower> find_tower(const Points& points, double reach) {
  const double height = reach / 60.0;
  std::map<long, Slice> slices;
  for (const Vector3d& p : points) slices[std::lround(p.z() / height)].emplace_back(p.head<2>());

  constexpr long kEvery = 3;  // every third slice is enough to vote
  std::vector<std::pair<long, Circle>> circles;
  for (const auto& [level, slice] : slices) {
    if (level % kEvery != 0) continue;
    for (const Slice& group : components(slice, 0.6 * height)) {
      const Circle circle = fit_circle(group);
      if (is_round(circle, group, reach)) circles.emplace_back(level, circle);
    }
  }
  Stack stack;
  for (const auto& candidate : circles) {
    Stack aligned;
    for (const auto& [level, circle] : circles) {
      if ((circle.centre - candidate.second.centre).norm() < 0.2 * circle.radius) aligned[level] = circle;
    }
    if (aligned.size() > stack.size()) stack = aligned;
  }
  if (stack.size() < 4) return std::nullopt;
  const Stack voters = stack;
  follow(slices, voters.begin()->first, -1, reach, stack);
  follow(slices, voters.rbegin()->first, 1, reach, stack);

  Tower tower;
  for (const auto& [level, circle] : stack) {
    tower.z.push_back(static_cast<double>(level) * height);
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
  return (p.head<2>() - centre).squaredNorm() < square(interpolate(tower.z, tower.radius, p.z()) + margin);
}

}  // namespace windtwin::scan
