#include <algorithm>
#include <array>
#include <bitset>

#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

// As shares of the rotor's radius: blades are sought clear of the nacelle and inboard of most prebend.
constexpr double kInner = 0.2;
constexpr double kOuter = 0.7;
constexpr double kTube = 0.06;
constexpr int kShells = 20;

int shell_of(double distance, double reach) {
  return static_cast<int>(std::floor((distance / reach - kInner) / (kOuter - kInner) * kShells));
}

Points every_nth(const Points& points, std::size_t wanted) {
  Points few;
  for (std::size_t i = 0; i < points.size(); i += points.size() / wanted + 1) few.push_back(points[i]);
  return few;
}

/// The line from near the hub that has points in the most shells, if it has some in most of them.
std::optional<Line> best_ray(const Points& points, const Vector3d& hub, double reach) {
  const Points sample = every_nth(points, 1500);
  Points inner;
  Points outer;
  for (const Vector3d& p : points) {
    const int shell = shell_of((p - hub).norm(), reach);
    if (shell < 4) inner.push_back(p);
    if (shell >= kShells - 8) outer.push_back(p);
  }
  std::optional<Line> best;
  double best_score = 0.6 * kShells;
  outer = every_nth(outer, 40);
  for (const Vector3d& from : every_nth(inner, 20)) {
    for (const Vector3d& to : outer) {
      Line line{from, (to - from).normalized()};
      line.point = line.at(line.along(hub));
      if ((line.point - hub).norm() > 0.22 * reach || line.along(from) < 0.0) continue;
      std::bitset<kShells> seen;
      double count = 0.0;
      for (const Vector3d& p : sample) {
        const int shell = shell_of(line.along(p), reach);
        if (shell < 0 || shell >= kShells || line.offset(p).squaredNorm() > square(0.5 * kTube * reach))
          continue;
        seen.set(shell);
        ++count;
      }
      const double score = static_cast<double>(seen.count()) + count / static_cast<double>(sample.size() + 1);
      if (score > best_score) {
        best_score = score;
        best = line;
      }
    }
  }
  return best;
}

/// The line through the middles of the blade's sections.
Line recentre(const Points& points, const Line& line, double reach) {
  const std::array<Vector3d, 2> across{line.direction.unitOrthogonal(),
                                       line.direction.cross(line.direction.unitOrthogonal())};
  std::array<std::array<std::vector<double>, 2>, kShells> offsets;
  for (const Vector3d& p : points) {
    const int shell = shell_of(line.along(p), reach);
    if (shell < 0 || shell >= kShells || line.offset(p).norm() > kTube * reach) continue;
    for (int k = 0; k < 2; ++k) offsets[shell][k].push_back(across[k].dot(p - line.point));
  }
  Points middles;
  for (int shell = 0; shell < kShells; ++shell) {
    if (offsets[shell][0].size() < 5) continue;
    Vector3d middle = line.at(reach * (kInner + (shell + 0.5) / kShells * (kOuter - kInner)));
    for (int k = 0; k < 2; ++k) {
      auto& values = offsets[shell][k];
      middle += 0.5 * (numerics::quantile(values, 0.05) + numerics::quantile(values, 0.95)) * across[k];
    }
    middles.push_back(middle);
  }
  if (middles.size() < 5) return line;
  Vector3d mean = Vector3d::Zero();
  for (const Vector3d& m : middles) mean += m / static_cast<double>(middles.size());
  Vector3d direction = Vector3d::Zero();
  for (const Vector3d& m : middles) direction += line.direction.dot(m - mean) * (m - mean);
  Line centred{mean, direction.normalized()};
  centred.point = centred.at(centred.along(line.point));
  return centred;
}

}  // namespace

std::vector<Line> find_blades(const Points& points, const Vector3d& hub, double reach) {
  Points left;
  for (const Vector3d& p : points) {
    const int shell = shell_of((p - hub).norm(), reach);
    if (shell >= 0 && shell < kShells) left.push_back(p);
  }
  std::vector<Line> blades;
  while (blades.size() < 3) {
    const auto ray = best_ray(left, hub, reach);
    if (!ray) break;
    const Line blade = recentre(left, recentre(left, *ray, reach), reach);
    std::erase_if(left, [&](const Vector3d& p) {
      return blade.along(p) > 0.0 &&
             std::min(blade.offset(p).norm(), ray->offset(p).norm()) < 1.5 * kTube * reach;
    });
    blades.push_back(blade);
  }
  std::ranges::sort(blades, {}, [](const Line& line) { return line.direction.z(); });
  return blades;
}

}  // namespace windtwin::scan
