#pragma once

// One station of the joint fit: its parameters, and its Gauss–Newton equations.

#include <Eigen/Core>
#include <span>
#include <vector>

#include "scan/outline.hpp"
#include "windtwin/scan/section_fit.hpp"
#include "windtwin/scan/stations.hpp"

namespace windtwin::scan {

/// A slab's parameters. Tapers are rates along the span, in the order chord, angle, u, v, relative thickness.
struct Parameter {
  static constexpr int kChord = 0, kAngle = 1, kU = 2, kV = 3, kShare = 4;
  static constexpr int kModes = 5, kModeCount = 18;
  static constexpr int kTapers = kModes + kModeCount, kTaperCount = 5;
  static constexpr int kCount = kTapers + kTaperCount;
};
using Parameters = Eigen::Matrix<double, Parameter::kCount, 1>;
using ParameterMatrix = Eigen::Matrix<double, Parameter::kCount, Parameter::kCount>;
using SegmentVector = Eigen::Matrix<double, Outline::kSegments, 1>;

/// Smooth departures from a library shape: eight of thickness, ten of camber. None moves the chord line.
/// They are waves in Glauert's angle, so finest at the nose and the tail, where a misfit would turn the
/// chord.
const std::array<aero::Airfoil, Parameter::kModeCount>& shape_modes();

struct Section {
  Parameters value = Parameters::Zero();
  int first = 0;  ///< indices into the shapes
  int second = 0;
  double noise = 0.0;         ///< robust deviation of the points, m
  double mode_sigma = 0.002;  ///< the prior on the modes, which follows their size
  double start_chord = 0.0;   ///< from the section's extent
  double start_angle = 0.0;   ///< from its neighbour
  std::vector<int>
      sides;  ///< of each scan: +1 if it sees the suction side alone, −1 the pressure side, else 0

  [[nodiscard]] aero::Airfoil match(const Library& shapes) const;
  [[nodiscard]] aero::Airfoil airfoil(const Library& shapes) const;

  /// Takes a step, shortened where it would leave the range in which the equations hold.
  void advance(const Parameters& step);
};

/// The normal equations of one station, priors included. Scans have two columns each, u and v.
struct Equations {
  ParameterMatrix normal;
  Parameters slope;
  Eigen::Matrix<double, Parameter::kCount, Eigen::Dynamic> coupling;
  Eigen::Matrix<double, 2, Eigen::Dynamic> scan_normal;
  Eigen::VectorXd scan_slope;

  SegmentVector weight;    ///< inverse variance of each segment's mean residual
  SegmentVector residual;  ///< that mean, m
  SegmentVector lift;  ///< how far a unit rise of the airfoil's ordinate moves the segment along its normal
  Eigen::Matrix<double, Outline::kSegments, 4> pose;  ///< the same for chord, angle, u and v
  double coverage = 0.0;
};

/// Measures the points against the section, and updates its noise and its scans' sides.
/// `offsets` holds u and v of each scan. `strict` gives stray points almost no weight.
Equations linearise(Section& section, const Library& shapes, std::span<const SlabPoint> points,
                    const Eigen::VectorXd& offsets, bool strict);

struct Choice {
  int first = 0;
  int second = 0;
  double share = 0.0;
  double misfit = 0.0;  ///< RMS, as a share of the chord
};

/// The blend of two shapes that best fits the measured surface, with its pose free.
Choice best_blend(const Section& section, const Library& shapes, const Equations& equations);

/// Changes to the blend, and lets the modes keep the outline where it is as far as they can.
void adopt(Section& section, const Library& shapes, const Choice& choice);

/// Re-estimates the prior on the modes from their size and `covariance` (empirical Bayes).
void update_mode_prior(Section& section, const ParameterMatrix& covariance);

}  // namespace windtwin::scan
