#pragma once

// One station of the joint fit: its parameters, and its Gauss–Newton equations.
//
// The outline is (1 − share) · first + share · second + Σ aₖ · modeₖ. It is scaled by the chord, turned by
// the angle about its quarter-chord point, and placed at (u, v). Chord, angle, place and thickness each
// change linearly across the slab. Each scan sees the whole shifted by an offset of its own.

#include <Eigen/Core>
#include <span>
#include <vector>

#include "scan/outline.hpp"
#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// The indices of a slab's parameters.
struct Parameter {
  static constexpr int kChord = 0;  ///< m
  static constexpr int kAngle = 1;  ///< rad
  static constexpr int kU = 2;      ///< m
  static constexpr int kV = 3;      ///< m
  static constexpr int kPoseCount = 4;
  static constexpr int kShare = 4;  ///< of the second shape
  static constexpr int kModes = 5;  ///< the first of the modes' amplitudes, as shares of the chord
  static constexpr int kModeCount = 18;

  /// Tapers are rates along the span, per metre: of the pose, and of the thickness relative to itself.
  static constexpr int kTapers = kModes + kModeCount;
  static constexpr int kChordTaper = kTapers + kChord;
  static constexpr int kAngleTaper = kTapers + kAngle;
  static constexpr int kUTaper = kTapers + kU;
  static constexpr int kVTaper = kTapers + kV;
  static constexpr int kThicknessTaper = kTapers + kPoseCount;
  static constexpr int kTaperCount = 5;

  static constexpr int kCount = kTapers + kTaperCount;
};
using Parameters = Eigen::Matrix<double, Parameter::kCount, 1>;
using ParameterMatrix = Eigen::Matrix<double, Parameter::kCount, Parameter::kCount>;
using SegmentVector = Eigen::Matrix<double, Outline::kSegments, 1>;

/// Smooth departures from a library shape: eight of thickness, ten of camber. None moves the chord line.
/// They are waves in Glauert's angle, so finest at the nose and the tail, where a misfit would turn the
/// chord.
const std::array<aero::Airfoil, Parameter::kModeCount>& shape_modes();

/// The surface in one slab, as far as the fit has come.
struct SlabModel {
  Parameters value = Parameters::Zero();
  int first = 0;              ///< an index into the shapes
  int second = 0;             ///< another
  double noise = 0.0;         ///< robust deviation of the points, m
  double mode_sigma = 0.002;  ///< the prior on the modes, as a share of the chord; it follows their size
  double start_chord = 0.0;   ///< from the section's extent, m
  double start_angle = 0.0;   ///< from its neighbour, rad
  /// Of each scan: +1 if it sees the suction side alone, −1 if the pressure side alone, else 0.
  std::vector<int> sides;

  /// The blend of the two shapes.
  [[nodiscard]] aero::Airfoil match(const Library& shapes) const;
  /// That blend with the modes.
  [[nodiscard]] aero::Airfoil airfoil(const Library& shapes) const;

  void set_pose(double chord, double angle, const Eigen::Vector2d& place);

  /// Takes a step, shortened where it would leave the range in which the equations hold.
  void advance(const Parameters& step);
};

/// The normal equations of one station, priors included. Scans have two columns each, u and v.
///
///   ⎡ normal     coupling    ⎤ ⎡ parameters' step ⎤ = ⎡ slope      ⎤
///   ⎣ couplingᵀ  scan_normal ⎦ ⎣ offsets' step    ⎦   ⎣ scan_slope ⎦
struct Equations {
  ParameterMatrix normal;
  Parameters slope;
  Eigen::Matrix<double, Parameter::kCount, Eigen::Dynamic> coupling;
  Eigen::Matrix<double, 2, Eigen::Dynamic> scan_normal;  ///< only its diagonal blocks, side by side
  Eigen::VectorXd scan_slope;

  SegmentVector weight;    ///< inverse variance of each segment's mean residual, 1/m²
  SegmentVector residual;  ///< that mean, m
  SegmentVector lift;      ///< how far a unit rise of its ordinate moves a segment along its normal, m
  /// The same for chord, angle, u and v.
  Eigen::Matrix<double, Outline::kSegments, Parameter::kPoseCount> pose;
  double coverage = 0.0;  ///< share of the outline that has points on it
};

/// How points far from the outline are weighed.
enum class Weighting : std::uint8_t {
  kLenient,  ///< Huber's weights: they still pull, which a fit needs while it is far off
  kStrict    ///< they have almost no weight
};

/// Measures the points against the model, and updates its noise and its scans' sides.
/// `offsets` holds u and v of each scan, m.
Equations linearise(SlabModel& model, const Library& shapes, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, Weighting weighting);

/// A blend of two shapes.
struct Choice {
  int first = 0;
  int second = 0;
  double share = 0.0;   ///< of the second
  double misfit = 0.0;  ///< RMS, as a share of the chord
};

/// The blend of two shapes that best fits the measured surface, with its pose free.
Choice best_blend(const SlabModel& model, const Library& shapes, const Equations& equations);

/// Changes to the blend, and lets the modes keep the outline where it is as far as they can.
void adopt(SlabModel& model, const Library& shapes, const Choice& choice);

/// Re-estimates the prior on the modes from their size and `covariance` (empirical Bayes).
void update_mode_prior(SlabModel& model, const ParameterMatrix& covariance);

}  // namespace windtwin::scan
