// Cuts the cloud into slabs across the blade, and keeps the blade's own points in each.
//
// A slab also catches the tower, the hub, cranes and trees. At mid-span the blade is the cluster nearest to
// the pitch axis. Each section lies close to its neighbour, so a box then walks from there to either end, and
// what lies outside it is dropped.

#include "windtwin/scan/stations.hpp"

#include <algorithm>

#include "scan/extent.hpp"
#include "scan/sampling.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

// A slab reaches this far from the pitch axis, which is room for any chord and prebend.
constexpr double kSlabRadius = 0.14;  // of the blade's length
constexpr double kSlabMargin = 1.0;   // m

constexpr double kTowerClearance = 0.1;  // m: points this near to the tower's wall are the tower's
constexpr double kTowerSearch = 1.3;     // of its widest radius: the tower lies within this of its middle

// The walking box. All were chosen by trial.
constexpr std::size_t kBoxSample = 3000;  // points
constexpr double kClusterGap = 0.008;     // of the blade's length: a wider gap ends the blade
constexpr double kBoxMargin = 0.08;       // of the box's length
constexpr double kBoxSpread = 0.25;       // m of further margin for each metre since the last section seen
constexpr double kMostBlindSteps = 6.0;   // stations, after which the margin grows no further

// The hub's cap may show inside the root's ring.
constexpr double kRoundBox = 0.85;  // a box whose sides have this ratio or more holds a ring
constexpr double kHollow = 0.42;    // of the ring's diameter: points nearer to its centre are the hub's

using Slabs = std::vector<std::vector<SlabPoint>>;

/// Rows u, v and z of the pitched blade.
Eigen::Matrix3d blade_axes(const Frame& frame, double pitch) {
  constexpr double kLeastSine = 0.5;  // the axes must be 30° apart, and are then made square
  const Vector3d span = to_eigen(frame.span_axis);
  const Vector3d downwind = to_eigen(frame.downwind_axis);
  const bool finite = span.allFinite() && downwind.allFinite() && to_eigen(frame.root).allFinite();
  require(finite && span.cross(downwind).norm() > kLeastSine * span.norm() * downwind.norm(),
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

/// Sorts a cloud's points into the slabs, without the tower's.
class SlabCutter {
 public:
  SlabCutter(const Frame& frame, const StationOptions& options, std::size_t count)
      : axes_(blade_axes(frame, options.pitch)),
        root_(to_eigen(frame.root)),
        options_(options),
        count_(count),
        radius_(kSlabRadius * options.blade_length + kSlabMargin) {
    if (!frame.tower) return;
    tower_ = &*frame.tower;
    const std::size_t middle = tower_->x.size() / 2;
    tower_centre_ = {tower_->x[middle], tower_->y[middle]};
    tower_reach_ = kTowerSearch * *std::max_element(tower_->radius.begin(), tower_->radius.end());
  }

  /// The slabs of the cloud's points from `first` to under `end`.
  [[nodiscard]] Slabs cut(const Cloud& cloud, std::size_t first, std::size_t end) const {
    Slabs slabs(count_);
    for (std::size_t i = first; i < end; ++i) {
      const Vector3d point = point_at(cloud, i);
      const double span = axes_.row(2).dot(point - root_);
      // Inboard of the root there is only the hub.
      if (!(span >= 0.0 && span <= options_.blade_length + options_.half_width)) continue;
      const auto station = static_cast<std::size_t>(std::floor(span / options_.spacing + 0.5));
      const double dz = span - static_cast<double>(station) * options_.spacing;
      if (station >= count_ || std::abs(dz) >= options_.half_width) continue;
      const Vector2d across = axes_.topRows<2>() * (point - root_);
      if (across.squaredNorm() > square(radius_) || on_tower(point)) continue;
      slabs[station].push_back({.u = static_cast<float>(across.x()),
                                .v = static_cast<float>(across.y()),
                                .dz = static_cast<float>(dz),
                                .scan = cloud.scan[i]});
    }
    return slabs;
  }

 private:
  [[nodiscard]] bool on_tower(const Vector3d& point) const {
    if (tower_ == nullptr) return false;
    // The cheap test spares most points the search along the tower.
    const bool close = (point.head<2>() - tower_centre_).squaredNorm() < square(tower_reach_);
    return close && touches(*tower_, point, kTowerClearance);
  }

  Eigen::Matrix3d axes_;
  Vector3d root_;
  StationOptions options_;
  std::size_t count_;
  double radius_;
  const Tower* tower_ = nullptr;
  Vector2d tower_centre_ = Vector2d::Zero();
  double tower_reach_ = 0.0;
};

/// Joins the blocks' slabs of one station in the cloud's order, and frees them.
std::vector<SlabPoint> gather(std::vector<Slabs>& blocks, std::size_t station) {
  std::size_t total = 0;
  for (const Slabs& block : blocks) total += block[station].size();
  std::vector<SlabPoint> points;
  points.reserve(total);
  for (Slabs& block : blocks) {
    const std::vector<SlabPoint> part = std::move(block[station]);
    points.insert(points.end(), part.begin(), part.end());
  }
  return points;
}

float distance_from_axis(const SlabPoint& point) { return std::hypot(point.u, point.v); }

/// A sample of the points that are joined to those nearest the pitch axis by steps under `gap`
/// in distance from it.
std::vector<SlabPoint> nearest_cluster(const std::vector<SlabPoint>& points, double gap) {
  constexpr std::size_t kMostSteps = 200;  // each passes several points, so that stray ones bridge no gap
  constexpr std::size_t kLeastSteps = 5;   // nor do they make a cluster of their own

  std::vector<SlabPoint> sample = subsample(points, kBoxSample);
  std::sort(sample.begin(), sample.end(), [](const SlabPoint& a, const SlabPoint& b) {
    return distance_from_axis(a) < distance_from_axis(b);
  });
  const std::size_t step = stride_for(sample.size(), kMostSteps);
  for (std::size_t i = kLeastSteps * step; i + step < sample.size(); ++i) {
    if (distance_from_axis(sample[i + step]) - distance_from_axis(sample[i]) > gap) {
      sample.resize(i + 1);
      break;
    }
  }
  return sample;
}

/// Where a station's section is expected: in its neighbour's box, or within a margin of it.
struct Window {
  Extent box;
  double margin = 0.0;  // m
};

void crop(std::vector<SlabPoint>& points, const Window& window) {
  const Eigen::Matrix2d to_local = window.box.turn.inverse().toRotationMatrix();
  const Vector2d margin = Vector2d::Constant(window.margin);
  const Vector2d low = window.box.low - margin;
  const Vector2d high = window.box.high + margin;
  std::erase_if(points, [&](const SlabPoint& point) {
    const Vector2d local = to_local * Vector2d(point.u, point.v);
    const bool inside =
        local.x() > low.x() && local.x() < high.x() && local.y() > low.y() && local.y() < high.y();
    return !inside;
  });
}

/// The station at mid-span, or the next one inboard that is well filled.
std::ptrdiff_t seed_station(const std::vector<Station>& stations) {
  const std::ptrdiff_t last = std::ssize(stations) - 1;
  std::ptrdiff_t seed = last / 2;
  while (seed > last / 4 && stations[seed].points.size() < kAmplePoints) --seed;
  require(stations[seed].points.size() >= kAmplePoints,
          "no blade found: there are too few points along the middle of the blade's axis");
  return seed;
}

/// Each station's window, from a box that walks from mid-span to either end.
std::vector<Window> walk_box(const std::vector<Station>& stations, const StationOptions& options) {
  const std::ptrdiff_t seed = seed_station(stations);
  const std::vector<SlabPoint> cluster =
      nearest_cluster(stations[seed].points, kClusterGap * options.blade_length);
  const Extent first_box(cluster, long_axis(cluster));

  std::vector<Window> windows(stations.size(), Window{first_box});
  for (const std::ptrdiff_t step : {1, -1}) {
    Extent box = first_box;
    double distance = options.spacing;  // from the station that `box` was measured at
    for (std::ptrdiff_t k = seed; k >= 0 && k < std::ssize(stations); k += step) {
      windows[k] = {box, kBoxMargin * box.size().x() + kBoxSpread * distance};
      std::vector<SlabPoint> sample = subsample(stations[k].points, kBoxSample);
      crop(sample, windows[k]);
      if (sample.size() < kMinPoints) {
        distance = std::min(distance + options.spacing, kMostBlindSteps * options.spacing);
      } else {
        box = Extent(sample, box.turn.angle());
        distance = options.spacing;
      }
    }
  }
  return windows;
}

/// Drops what lies inside the root's ring, if `box` holds one.
void hollow_out(std::vector<SlabPoint>& points, const Extent& box) {
  const Vector2d size = box.size();
  const double diameter = size.minCoeff();
  if (!(diameter > kRoundBox * size.maxCoeff())) return;
  const Vector2d centre = box.at(0.5);
  std::erase_if(points, [&](const SlabPoint& point) {
    return (Vector2d(point.u, point.v) - centre).norm() < kHollow * diameter;
  });
}

std::size_t station_count(const StationOptions& options) {
  constexpr double kRounding = 1e-9;  // so that a tip on a whole spacing gets its station
  require(options.spacing > 0.0 && options.half_width > 0.0 && options.half_width <= 0.5 * options.spacing,
          "slabs need a positive width, and must not overlap");
  const double intervals = options.blade_length / options.spacing;
  require(intervals >= 5.0 && intervals <= 2000.0, "a blade needs 5 to 2000 stations");
  return static_cast<std::size_t>(intervals + kRounding) + 1;
}

}  // namespace

std::vector<Station> cut_stations(const Cloud& cloud, const Frame& frame, const StationOptions& options,
                                  int threads) {
  constexpr std::size_t kBlock = 1U << 18U;  // points a task
  require_valid(cloud);
  const std::size_t count = station_count(options);
  require(std::isfinite(options.pitch), "the pitch must be finite");

  const SlabCutter cutter(frame, options, count);
  std::vector<Slabs> blocks(cloud.size() / kBlock + 1);
  parallel_for(blocks.size(), threads, [&](std::size_t b) {
    blocks[b] = cutter.cut(cloud, b * kBlock, std::min(cloud.size(), (b + 1) * kBlock));
  });
  std::vector<Station> stations(count);
  parallel_for(count, threads, [&](std::size_t k) {
    stations[k].span = static_cast<double>(k) * options.spacing;
    stations[k].points = gather(blocks, k);
  });

  const std::vector<Window> windows = walk_box(stations, options);
  parallel_for(count, threads, [&](std::size_t k) { crop(stations[k].points, windows[k]); });
  hollow_out(stations[0].points, windows[0].box);
  return stations;
}

int count_scans(const std::vector<Station>& stations) {
  constexpr float kFarthest = 1e4F;  // m: beyond this, points are in map coordinates or another unit
  std::uint32_t highest = 0;
  bool finite = true;
  for (const Station& station : stations) {
    finite = finite && std::isfinite(station.span);
    for (const SlabPoint& point : station.points) {
      highest = std::max(highest, point.scan);
      finite = finite && std::abs(point.u) + std::abs(point.v) + std::abs(point.dz) < kFarthest;
    }
  }
  require(finite, "a station's points must be finite, and in metres from the pitch axis");
  require(highest < kMaxScans, "a cloud may hold at most 256 scans");
  return static_cast<int>(highest) + 1;
}

}  // namespace windtwin::scan
