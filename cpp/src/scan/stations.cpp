#include "windtwin/scan/stations.hpp"

#include <algorithm>

#include "scan/extent.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

/// Rows u, v and z of the pitched blade.
Eigen::Matrix3d blade_axes(const Frame& frame, double pitch) {
  const Vector3d span = to_eigen(frame.span_axis);
  const Vector3d downwind = to_eigen(frame.downwind_axis);
  require(span.allFinite() && downwind.allFinite() && to_eigen(frame.root).allFinite() &&
              span.cross(downwind).norm() > 0.5 * span.norm() * downwind.norm(),
          "the frame's span and downwind axes must be finite and about square to each other");
  const Vector3d z = span.normalized();
  const Vector3d x = square_to(downwind, z);
  const Vector3d y = z.cross(x);
  Eigen::Matrix3d axes;
  axes.row(0) = std::cos(pitch) * y + std::sin(pitch) * x;
  axes.row(1) = std::cos(pitch) * x - std::sin(pitch) * y;
  axes.row(2) = z;
  return axes;
}

/// The points joined to the one nearest the pitch axis by steps under `gap` in distance from it.
std::vector<SlabPoint> nearest_cluster(const std::vector<SlabPoint>& points, double gap) {
  auto few = subsample(points, 3000);
  const auto distance = [](const SlabPoint& p) { return std::hypot(p.u, p.v); };
  std::ranges::sort(few, {}, distance);
  const std::size_t skip = few.size() / 200 + 1;  // so that stray points bridge no gap
  for (std::size_t i = 5 * skip; i + skip < few.size(); ++i) {
    if (distance(few[i + skip]) - distance(few[i]) > gap) few.resize(i + 1);
  }
  return few;
}

/// Each section lies close to its neighbour, so a box walks from mid-span to either end.
void keep_blade(std::vector<Station>& stations, const StationOptions& options, int threads) {
  const auto last = std::ssize(stations) - 1;
  std::ptrdiff_t middle = last / 2;
  while (middle > last / 4 && stations[middle].points.size() < 4 * kMinPoints) --middle;
  require(stations[middle].points.size() >= 4 * kMinPoints,
          "no blade found: there are too few points along the middle of the blade's axis");
  const auto seed = nearest_cluster(stations[middle].points, 0.008 * options.blade_length);
  std::vector<Extent> boxes(stations.size(), Extent(seed, long_axis(seed)));
  std::vector<double> margins(stations.size());
  const auto inside = [&](std::size_t k) {
    return [to_local = boxes[k].turn.inverse().toRotationMatrix(),
            low = Vector2d(boxes[k].low.array() - margins[k]),
            high = Vector2d(boxes[k].high.array() + margins[k])](const SlabPoint& p) {
      const Vector2d q = to_local * Vector2d(p.u, p.v);
      return q.x() > low.x() && q.x() < high.x() && q.y() > low.y() && q.y() < high.y();
    };
  };
  for (const std::ptrdiff_t step : {1, -1}) {
    Extent box = boxes[middle];
    double distance = options.spacing;
    for (std::ptrdiff_t k = middle; k >= 0 && k <= last; k += step) {
      boxes[k] = box;
      margins[k] = 0.08 * box.size().x() + 0.25 * distance;
      auto few = subsample(stations[k].points, 3000);
      std::erase_if(few, std::not_fn(inside(k)));
      distance = std::min(distance + options.spacing, 6.0 * options.spacing);
      if (few.size() < kMinPoints) continue;
      box = Extent(few, box.turn.angle());
      distance = options.spacing;
    }
  }
  parallel_for(stations.size(), threads,
               [&](std::size_t k) { std::erase_if(stations[k].points, std::not_fn(inside(k))); });
  // The hub's cap may show inside the root's ring.
  const Vector2d centre = boxes[0].at(0.5);
  const double hollow = 0.42 * boxes[0].size().minCoeff();
  if (boxes[0].size().minCoeff() > 0.85 * boxes[0].size().maxCoeff()) {
    std::erase_if(stations[0].points,
                  [&](const SlabPoint& p) { return (Vector2d(p.u, p.v) - centre).norm() < hollow; });
  }
}

}  // namespace

std::vector<Station> cut_stations(const Cloud& cloud, const Frame& frame, const StationOptions& options,
                                  int threads) {
  require_valid(cloud);
  require(options.spacing > 0.0 && options.half_width > 0.0 && options.half_width <= 0.5 * options.spacing,
          "slabs need a positive width, and must not overlap");
  const double intervals = options.blade_length / options.spacing;
  require(intervals >= 5.0 && intervals <= 2000.0, "a blade needs 5 to 2000 stations");
  require(std::isfinite(options.pitch), "the pitch must be finite");
  const Eigen::Matrix3d axes = blade_axes(frame, options.pitch);
  const Vector3d root = to_eigen(frame.root);
  const auto count = static_cast<std::size_t>(intervals + 1e-9) + 1;
  const double reach = 0.14 * options.blade_length + 1.0;

  // The tower is sought only where it can be: within its widest radius of its middle.
  Vector2d tower_centre = Vector2d::Zero();
  double tower_reach = -1.0;
  if (frame.tower) {
    const Tower& tower = *frame.tower;
    tower_centre = {tower.x[tower.x.size() / 2], tower.y[tower.y.size() / 2]};
    tower_reach = square(1.3 * std::ranges::max(tower.radius));
  }

  constexpr std::size_t kBlock = 1U << 18U;
  std::vector<std::vector<std::vector<SlabPoint>>> blocks(cloud.size() / kBlock + 1);
  parallel_for(blocks.size(), threads, [&](std::size_t b) {
    blocks[b].resize(count);
    for (std::size_t i = b * kBlock; i < std::min(cloud.size(), (b + 1) * kBlock); ++i) {
      const Vector3d p = point_at(cloud, i);
      const double z = axes.row(2).dot(p - root);
      // Inboard of the root there is only the hub.
      if (!(z >= 0.0 && z <= options.blade_length + options.half_width)) continue;
      const auto k = static_cast<std::size_t>(std::floor(z / options.spacing + 0.5));
      const double dz = z - static_cast<double>(k) * options.spacing;
      if (k >= count || std::abs(dz) >= options.half_width) continue;
      const Vector2d q = axes.topRows<2>() * (p - root);
      if (q.squaredNorm() > square(reach)) continue;
      if (frame.tower && (p.head<2>() - tower_centre).squaredNorm() < tower_reach &&
          touches(*frame.tower, p, 0.1)) {
        continue;
      }
      blocks[b][k].push_back(
          {static_cast<float>(q.x()), static_cast<float>(q.y()), static_cast<float>(dz), cloud.scan[i]});
    }
  });
  std::vector<Station> stations(count);
  parallel_for(count, threads, [&](std::size_t k) {
    stations[k].span = static_cast<double>(k) * options.spacing;
    std::size_t total = 0;
    for (const auto& block : blocks) total += block[k].size();
    stations[k].points.reserve(total);
    for (auto& block : blocks) {
      stations[k].points.insert(stations[k].points.end(), block[k].begin(), block[k].end());
      block[k] = std::vector<SlabPoint>();
    }
  });
  keep_blade(stations, options, threads);
  return stations;
}

int count_scans(const std::vector<Station>& stations) {
  std::uint32_t highest = 0;
  bool finite = true;
  for (const Station& station : stations) {
    finite = finite && std::isfinite(station.span);
    for (const SlabPoint& p : station.points) {
      highest = std::max(highest, p.scan);
      finite = finite && std::abs(p.u) + std::abs(p.v) + std::abs(p.dz) < 1e4F;
    }
  }
  require(finite, "a station's points must be finite, and in metres from the pitch axis");
  require(highest < kMaxScans, "a cloud may hold at most 256 scans");
  return static_cast<int>(highest) + 1;
}

}  // namespace windtwin::scan
