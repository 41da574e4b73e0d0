// The blades are the lines that radiate from the hub.
//
// The space round the hub is cut into shells. Rays are drawn from points of the inner shells to points of the
// outer ones, and the best is the ray that has points close by in the most shells. It is then moved to the
// middles of the blade's sections, its points are taken away, and the next blade is sought among the rest.

#include <algorithm>
#include <array>
#include <bitset>

#include "scan/sampling.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

// Blades are sought clear of the nacelle and inboard of most prebend.
constexpr double kInnerShell = 0.2;  // of R
constexpr double kOuterShell = 0.7;  // of R
constexpr int kShells = 20;
constexpr double kBladeTube = 0.06;  // of R: a tube of this radius holds a blade of typical chord

// The search for a ray. All were chosen by trial.
constexpr int kStartShells = 4;                    // rays start in this many of the innermost shells
constexpr int kEndShells = 8;                      // and end in this many of the outermost
constexpr std::size_t kRayStarts = 20;             // points
constexpr std::size_t kRayEnds = 40;               // points
constexpr std::size_t kRayJudges = 1500;           // points that each ray is scored on
constexpr double kMostHubMiss = 0.22;              // of R: the guessed hub lacks the rotor's overhang
constexpr double kLeastRayScore = 0.6 * kShells;   // a blade may be hidden in the other shells
constexpr double kRayTube = 0.5 * kBladeTube;      // of R: points this near count for a ray
constexpr double kClearedTube = 1.5 * kBladeTube;  // of R: points this near go with a blade that is found

/// The shell at `distance` from the hub. Outside the shells it is negative, or kShells or more.
int shell_at(double distance, double rotor_radius) {
  const double share = (distance / rotor_radius - kInnerShell) / (kOuterShell - kInnerShell);
  return static_cast<int>(std::floor(share * kShells));
}

bool is_shell(int shell) { return shell >= 0 && shell < kShells; }

Points every_nth(const Points& points, std::size_t wanted) {
  const std::size_t stride = stride_for(points.size(), wanted);
  Points sample;
  for (std::size_t i = 0; i < points.size(); i += stride) sample.push_back(points[i]);
  return sample;
}

/// The number of shells that have points close to the ray. A fraction for the number of points breaks ties.
double ray_score(const Line& ray, const Points& judges, double rotor_radius) {
  std::bitset<kShells> seen;
  double close = 0.0;
  for (const Vector3d& p : judges) {
    const int shell = shell_at(ray.along(p), rotor_radius);
    if (!is_shell(shell)) continue;
    if (ray.offset(p).squaredNorm() > square(kRayTube * rotor_radius)) continue;
    seen.set(shell);
    ++close;
  }
  return static_cast<double>(seen.count()) + close / static_cast<double>(judges.size() + 1);
}

/// The line from near the hub that has points in the most shells, if it has some in most of them.
std::optional<Line> best_ray(const Points& points, const Vector3d& hub, double rotor_radius) {
  Points inner;
  Points outer;
  for (const Vector3d& p : points) {
    const int shell = shell_at((p - hub).norm(), rotor_radius);
    if (shell < kStartShells) inner.push_back(p);
    if (shell >= kShells - kEndShells) outer.push_back(p);
  }
  const Points starts = every_nth(inner, kRayStarts);
  const Points ends = every_nth(outer, kRayEnds);
  const Points judges = every_nth(points, kRayJudges);

  std::optional<Line> best;
  double best_score = kLeastRayScore;
  for (const Vector3d& start : starts) {
    for (const Vector3d& end : ends) {
      Line ray{start, (end - start).normalized()};
      ray.point = ray.at(ray.along(hub));
      const bool misses_hub = (ray.point - hub).norm() > kMostHubMiss * rotor_radius;
      const bool crosses_hub = ray.along(start) < 0.0;
      if (misses_hub || crosses_hub) continue;
      const double score = ray_score(ray, judges, rotor_radius);
      if (score > best_score) {
        best_score = score;
        best = ray;
      }
    }
  }
  return best;
}

/// The middle of the blade's section in each shell that has enough points about `line`.
Points section_middles(const Points& points, const Line& line, double rotor_radius) {
  constexpr std::size_t kLeastPoints = 5;
  const Vector3d sideways = line.direction.unitOrthogonal();
  const std::array<Vector3d, 2> across{sideways, line.direction.cross(sideways)};

  std::array<std::array<std::vector<double>, 2>, kShells> offsets;
  for (const Vector3d& p : points) {
    const int shell = shell_at(line.along(p), rotor_radius);
    if (!is_shell(shell)) continue;
    if (line.offset(p).norm() > kBladeTube * rotor_radius) continue;
    for (int k = 0; k < 2; ++k) offsets[shell][k].push_back(across[k].dot(p - line.point));
  }
  Points middles;
  for (int shell = 0; shell < kShells; ++shell) {
    if (offsets[shell][0].size() < kLeastPoints) continue;
    const double share = kInnerShell + (shell + 0.5) / kShells * (kOuterShell - kInnerShell);
    Vector3d middle = line.at(rotor_radius * share);
    for (int k = 0; k < 2; ++k) middle += robust_middle(offsets[shell][k]) * across[k];
    middles.push_back(middle);
  }
  return middles;
}

/// The least-squares line through the middles of the blade's sections, or `line` itself if they are too few.
Line recentre(const Points& points, const Line& line, double rotor_radius) {
  constexpr std::size_t kLeastMiddles = 5;
  const Points middles = section_middles(points, line, rotor_radius);
  if (middles.size() < kLeastMiddles) return line;

  Vector3d mean = Vector3d::Zero();
  for (const Vector3d& middle : middles) mean += middle / static_cast<double>(middles.size());
  Vector3d direction = Vector3d::Zero();
  for (const Vector3d& middle : middles) {
    const Vector3d arm = middle - mean;
    direction += line.direction.dot(arm) * arm;
  }
  Line centred{mean, direction.normalized()};
  centred.point = centred.at(centred.along(line.point));
  return centred;
}

}  // namespace

std::vector<Line> find_blades(const Points& points, const Vector3d& hub, double rotor_radius) {
  Points left;
  for (const Vector3d& p : points) {
    if (is_shell(shell_at((p - hub).norm(), rotor_radius))) left.push_back(p);
  }
  std::vector<Line> blades;
  while (blades.size() < 3) {
    const std::optional<Line> found = best_ray(left, hub, rotor_radius);
    if (!found) break;
    const Line& ray = *found;
    // The ray runs along the surface, so its tube may miss the far edge. The second pass takes that in.
    const Line nearer = recentre(left, ray, rotor_radius);
    const Line blade = recentre(left, nearer, rotor_radius);
    std::erase_if(left, [&](const Vector3d& p) {
      if (!(blade.along(p) > 0.0)) return false;
      const double distance = std::min(blade.offset(p).norm(), ray.offset(p).norm());
      return distance < kClearedTube * rotor_radius;
    });
    blades.push_back(blade);
  }
  std::sort(blades.begin(), blades.end(),
            [](const Line& a, const Line& b) { return a.direction.z() < b.direction.z(); });
  return blades;
}

}  // namespace windtwin::scan
