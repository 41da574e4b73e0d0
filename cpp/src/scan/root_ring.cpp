#include <algorithm>
#include <random>

#include "numerics/dense.hpp"
#include "scan/survey.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

/// A ring whose centre, radius and ovality may change slowly along the span z.
struct Ring {
  static constexpr int kTerms = 8;
  using Row = Eigen::Matrix<double, kTerms, 1>;
  Row value = Row::Zero();  // centre x and y, radius, its slope, the centre's slopes, two ovalities

  [[nodiscard]] double residual(const Vector3d& p, Row& row) const {
    const Vector2d arm = p.head<2>() - value.head<2>() - p.z() * value.segment<2>(4);
    const Vector2d n = arm.normalized();
    row << n, 1.0, p.z(), p.z() * n, square(n.x()) - square(n.y()), 2.0 * n.x() * n.y();
    return arm.norm() - value[2] - value[3] * p.z() - row.tail<2>().dot(value.tail<2>());
  }
};

/// The circle through three points that has the most points on it; the nacelle and the hub lie near too.
Circle fullest_circle(const Points& points, double reach) {
  Circle best{Vector2d::Zero()};
  std::ptrdiff_t most = 20;
  std::minstd_rand random(1);  // NOLINT(bugprone-random-generator-seed): results must repeat
  for (int trial = 0; trial < 400 && !points.empty(); ++trial) {
    const Vector2d a = points[random() % points.size()].head<2>();
    Eigen::Matrix2d chords;
    for (int k = 0; k < 2; ++k) chords.row(k) = points[random() % points.size()].head<2>() - a;
    const Vector2d arm = chords.inverse() * (0.5 * chords.rowwise().squaredNorm());
    const Circle circle{a + arm, arm.norm()};
    if (!(circle.radius > 0.008 * reach && circle.radius < 0.045 * reach &&
          circle.centre.norm() < 0.035 * reach))
      continue;
    const auto on_it = std::ranges::count_if(points, [&](const Vector3d& p) {
      return std::abs((p.head<2>() - circle.centre).norm() - circle.radius) < 0.001 * reach;
    });
    if (on_it > most) {
      most = on_it;
      best = circle;
    }
  }
  return best;
}

/// Where sorted `values` in [low, high] most likely step up from a low density to a high one.
std::optional<double> density_step(const std::vector<double>& values, double low, double high) {
  const auto total = static_cast<double>(values.size());
  std::optional<double> step;
  double best = -HUGE_VAL;
  for (std::size_t i = 0; i + 30 < values.size(); ++i) {
    const auto before = static_cast<double>(i);
    const double sparse = (before + 0.5) / std::max(values[i] - low, 1e-6);
    const double dense = (total - before) / std::max(high - values[i], 1e-6);
    const double likelihood = before * std::log(sparse) + (total - before) * std::log(dense);
    if (dense > 4.0 * sparse && likelihood > best) {
      best = likelihood;
      step = values[i];
    }
  }
  return step;
}

}  // namespace

std::optional<RootRing> fit_root_ring(const Cloud& cloud, const Line& axis, double reach) {
  const double length = std::max(0.016 * reach, 0.8);  // of the part that is taken as round
  Eigen::Matrix3d to_local;
  to_local.row(0) = axis.direction.unitOrthogonal();
  to_local.row(1) = axis.direction.cross(axis.direction.unitOrthogonal());
  to_local.row(2) = axis.direction;
  Points near;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const Vector3d arm = point_at(cloud, i) - axis.point;
    if (std::abs(axis.direction.dot(arm)) < length && arm.norm() < 0.07 * reach)
      near.emplace_back(to_local * arm);
  }
  Points band;
  std::ranges::copy_if(near, std::back_inserter(band),
                       [&](const Vector3d& p) { return p.z() > 0.2 * length; });
  if (band.size() < 40) return std::nullopt;

  const Circle start = fullest_circle(thin(band, 0.002 * reach), reach);
  if (start.radius == 0.0) return std::nullopt;

  Ring ring;
  ring.value.head<3>() << start.centre, start.radius;
  Ring::Row row;
  Eigen::Matrix<double, Ring::kTerms, Ring::kTerms> normal;
  double scale = 0.05 * start.radius;
  for (int pass = 0; pass < 12; ++pass) {
    normal.setZero();
    normal.diagonal() << 1e-3, 1e-3, 1e-3, 25.0, 1.0 / square(0.03), 1.0 / square(0.03), 400.0, 400.0;
    Ring::Row slope = -normal.diagonal().cwiseProduct(ring.value);
    std::vector<double> residuals;
    const std::size_t stride = band.size() / 20000 + 1;
    const double worth =
        std::min(1.0, 500.0 * static_cast<double>(stride) / static_cast<double>(band.size()));
    for (std::size_t i = 0; i < band.size(); i += stride) {
      const double r = ring.residual(band[i], row);
      if (std::abs(r) > 0.2 * start.radius) continue;
      residuals.push_back(r);
      const double weight = worth * numerics::cauchy_weight(r, scale) / square(scale);
      normal.noalias() += weight * row * row.transpose();
      slope += weight * r * row;
    }
    if (residuals.size() < 30) return std::nullopt;
    ring.value += numerics::solve_symmetric(normal, slope);
    scale = std::max(numerics::robust_scale(residuals), 1e-3);
  }
  if (!(scale < 0.025 * ring.value[2])) return std::nullopt;

  std::vector<double> spans;
  for (const Vector3d& p : near) {
    if (std::abs(ring.residual(p, row)) < 3.0 * scale) spans.push_back(p.z());
  }
  std::ranges::sort(spans);
  const double variance = numerics::invert_symmetric(normal).diagonal().head<2>().sum();
  return RootRing{axis.point + to_local.topRows<2>().transpose() * ring.value.head<2>(),
                  density_step(spans, -length, length), std::sqrt(0.5 * variance)};
}

}  // namespace windtwin::scan
