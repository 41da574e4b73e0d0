// Each point is carried into the frame of the unit airfoil, with the pose at its own height in the slab. Its
// distance from the outline, times the chord, is its residual r. With e = |r| / noise, its weight is
//
//   lenient:  min(1, 2 / e)        strict:  1 / (1 + (e / 3)⁴).

#include "scan/section_measure.hpp"

#include "scan/extent.hpp"
#include "scan/sampling.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

constexpr double kLenientCorner = 2.0;  // standard deviations: beyond this, Huber's weight falls
constexpr double kStrayCorner = 3.0;    // standard deviations: beyond this, a point is hardly noise
constexpr double kTailStart = 0.85;     // of the chord: the stretch whose density tells where the points end
constexpr double kLeastTaperedChord = 0.1;  // of the station's: a steep taper must not take the chord to zero
constexpr std::size_t kNoiseSample = 2000;  // points that the noise is judged from

/// A point in the frame of the unit airfoil, with x from the nose.
struct UnitPoint {
  double x;
  double y;
  double chord;  // at the point's height, m
};

/// Carries a slab's points into the frame of its unit airfoil.
class UnitFrame {
 public:
  explicit UnitFrame(const SlabModel& model)
      : value_(model.value),
        cos_(std::cos(value_[Parameter::kAngle])),
        sin_(std::sin(value_[Parameter::kAngle])) {}

  [[nodiscard]] UnitPoint carry(const SlabPoint& point, const Eigen::VectorXd& offsets) const {
    const double z = point.dz;
    const Eigen::Index column = 2 * Eigen::Index{point.scan};
    const double du = point.u - offsets[column] - value_[Parameter::kU] - value_[Parameter::kUTaper] * z;
    const double dv = point.v - offsets[column + 1] - value_[Parameter::kV] - value_[Parameter::kVTaper] * z;
    const double along = cos_ * du + sin_ * dv;
    const double across = cos_ * dv - sin_ * du;

    const double tapered_chord = value_[Parameter::kChord] + value_[Parameter::kChordTaper] * z;
    const double chord = std::max(tapered_chord, kLeastTaperedChord * value_[Parameter::kChord]);
    const double per_chord = 1.0 / chord;
    // The changes of angle and thickness within a slab are small, so they enter to first order.
    const double turn = value_[Parameter::kAngleTaper] * z;
    const double thinning = 1.0 - value_[Parameter::kThicknessTaper] * z;
    return {.x = (along + turn * across) * per_chord + kQuarterChord,
            .y = (across - turn * along) * per_chord * thinning,
            .chord = chord};
  }

 private:
  Parameters value_;
  double cos_;
  double sin_;
};

/// The weight of a point that lies `deviations` standard deviations from the outline.
double point_weight(double deviations, Weighting weighting) {
  if (weighting == Weighting::kStrict) return 1.0 / (1.0 + square(square(deviations / kStrayCorner)));
  return kLenientCorner / std::max(deviations, kLenientCorner);
}

}  // namespace

Measurement measure(const SlabModel& model, const Outline& outline, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, Weighting weighting) {
  const UnitFrame frame(model);
  const double per_noise = 1.0 / model.noise;
  const std::size_t stride = stride_for(points.size(), kNoiseSample);
  std::size_t until_sample = 1;

  Measurement measurement;
  measurement.cells.resize(model.sides.size() * Outline::kSegments);
  for (const SlabPoint& point : points) {
    const UnitPoint unit = frame.carry(point, offsets);
    const Outline::Foot foot = outline.nearest(unit.x, unit.y, model.sides[point.scan]);
    const double r = foot.distance * unit.chord;
    const double z = point.dz;
    const double deviations = std::abs(r) * per_noise;
    const double w = point_weight(deviations, weighting);

    Moments& cell = measurement.cells[std::size_t{point.scan} * Outline::kSegments + foot.segment];
    cell.w += w;
    cell.wz += w * z;
    cell.wzz += w * z * z;
    cell.wr += w * r;
    cell.wrz += w * r * z;
    if (unit.x > kTailStart && deviations < kStrayCorner && foot.segment != Outline::kBase) {
      measurement.tail.push_back(static_cast<float>(unit.x));
    }
    if (--until_sample == 0) {
      measurement.residuals.push_back(static_cast<float>(r));
      until_sample = stride;
    }
  }
  return measurement;
}

Edge find_edge(std::vector<float>& tail, double chord) {
  // Stray returns trail off in line with the surface, so the last few points are not believed. They are laid
  // out at the mean spacing of the others instead. All these were chosen by trial.
  constexpr std::size_t kLeastPoints = 8;
  constexpr double kLeastDoubted = 4.0;   // points
  constexpr double kDoubtedShare = 0.06;  // of the points
  constexpr double kLeastSigma = 0.002;   // of the chord
  constexpr double kUnevenness = 1.5;     // scan lines scatter this much more than a Poisson process would
  if (tail.size() < kLeastPoints) return {};

  const auto count = static_cast<double>(tail.size());
  const double doubted = std::max(kLeastDoubted, kDoubtedShare * count);
  const double last_believed = numerics::quantile(tail, 1.0 - doubted / count);
  const double spacing = (last_believed - kTailStart) / (count - doubted);
  const double end = last_believed + doubted * spacing;
  const double sigma = kLeastSigma + kUnevenness * spacing * std::sqrt(doubted);
  return {.residual = (end - 1.0) * chord, .weight = 1.0 / square(chord * sigma)};
}

int side_seen(std::span<const Moments> cells) {
  // These intervals run from 20 % to 65 % of the chord, where the sides lie well apart.
  constexpr int kFirstInterval = Outline::kNose * 3 / 10;
  constexpr int kEndInterval = 2 * kFirstInterval;
  constexpr double kLeastWeight = 5.0;  // points' worth
  constexpr double kStrayShare = 0.02;  // this much of a scan may lie on the other side

  double upper = 0.0;
  double lower = 0.0;
  for (int i = kFirstInterval; i < kEndInterval; ++i) {
    upper += cells[Outline::upper_segment(i)].w;
    lower += cells[Outline::lower_segment(i)].w;
  }
  const double both = upper + lower;
  if (both < kLeastWeight || std::min(upper, lower) > kStrayShare * both) return 0;
  return upper > lower ? 1 : -1;
}

double covered_share(const Outline& outline, std::span<const Moments> totals) {
  // The outline is cut into stretches of equal length. One is covered if it has more weight than
  // strays would give.
  constexpr int kStretches = 25;
  constexpr double kLeastWeight = 0.5;  // points' worth
  constexpr double kStrayShare = 0.02;  // of the stretches' mean weight

  double perimeter = 0.0;
  for (int s = 0; s < Outline::kBase; ++s) perimeter += outline[s].length;
  Eigen::Matrix<double, kStretches, 1> weights = Eigen::Matrix<double, kStretches, 1>::Zero();
  double walked = 0.0;
  for (int s = 0; s < Outline::kBase; ++s) {
    const int stretch = std::min(static_cast<int>(walked / perimeter * kStretches), kStretches - 1);
    weights[stretch] += totals[s].w;
    walked += outline[s].length;
  }
  const double threshold = std::max(kLeastWeight, kStrayShare * weights.mean());
  double covered = 0.0;
  for (int stretch = 0; stretch < kStretches; ++stretch) {
    if (weights[stretch] > threshold) ++covered;
  }
  return covered / kStretches;
}

}  // namespace windtwin::scan
