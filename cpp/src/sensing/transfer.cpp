// At each frequency, the shapes' amplitudes a are fitted to the sensors' readings y by
// weighted least squares.
//
// W weighs each sensor by its noise, and S is what the weighted sensors read of each shape:
//
//   SᵀS = V diag(p) Vᵀ,
//   a = V diag(p / (p² + f²)) Vᵀ Sᵀ W y,     f = regularisation² · max p.
//
// This filter is flat until it falls near f, where Tikhonov's would bias well-seen shapes too.

#include "sensing/transfer.hpp"

#include <algorithm>

#include "numerics/dense.hpp"
#include "sensing/basis.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::sensing {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kRoundingPower = 1e-14;  // of the largest eigenvalue: a smaller one is only rounding
constexpr double kTiny = 1e-300;          // it keeps zero from being divided by zero

/// One frequency's fit.
struct Fit {
  std::array<MatrixXd, 2> targets;  // each plane's shapes at the targets, a column a shape
  MatrixXd amplitudes;              // from the sensors to the shapes of one plane, and then of the other
  double condition = 0.0;
};

/// Sets the fit's amplitudes and condition number from S, which is `seen`, and the diagonal of W.
void solve_fit(Fit& fit, const MatrixXd& seen, const VectorXd& weights, double regularisation) {
  const numerics::Spectrum spectrum = numerics::symmetric_spectrum(numerics::transposed_times(seen, seen));
  const double weakest = std::max(spectrum.values[0], 0.0);
  const double strongest = std::max(spectrum.values[spectrum.values.size() - 1], 0.0);
  const double floor = std::max(square(regularisation), kRoundingPower) * strongest + kTiny;
  VectorXd filter(spectrum.values.size());
  for (Index k = 0; k < filter.size(); ++k) {
    const double power = std::max(spectrum.values[k], 0.0);
    filter[k] = power / (square(power) + square(floor) + kTiny);
  }
  const MatrixXd filtered = spectrum.vectors * filter.asDiagonal();
  const MatrixXd inverse = numerics::times_transposed(filtered, spectrum.vectors);
  const MatrixXd from_weighted = numerics::times_transposed(inverse, seen);
  fit.amplitudes = from_weighted * weights.asDiagonal();
  fit.condition = weakest > kRoundingPower * strongest ? std::sqrt(strongest / weakest) : HUGE_VAL;
}

/// Fits the sensors at any frequency.
struct Fitter {
  const structure::Mesh& mesh;
  const Basis& basis;
  std::span<const Sensor> sensors;
  std::span<const Probe> targets;
  double regularisation;

  [[nodiscard]] Fit at(double frequency) const {
    const std::array<Basis::Shapes, 2> shapes = basis.at(frequency);
    const double omega = 2.0 * kPi * frequency;
    const Index count = std::ssize(shapes[0]);
    const VectorXd weights = sensor_weights(basis.band_at(frequency));

    Fit fit;
    MatrixXd seen(std::ssize(sensors), 2 * count);
    for (int plane = 0; plane < 2; ++plane) {
      fit.targets[plane] = MatrixXd(std::ssize(targets), count);
      for (Index t = 0; t < std::ssize(targets); ++t) {
        const Eigen::Vector4d factors = reading_factors(targets[t], kPlanes[plane], omega);
        const auto node = static_cast<Index>(mesh.node_at(targets[t].z));
        for (Index k = 0; k < count; ++k) fit.targets[plane](t, k) = factors.dot(shapes[plane][k].col(node));
      }
      for (Index s = 0; s < seen.rows(); ++s) {
        const Sensor& sensor = sensors[s];
        const Eigen::Vector4d factors = reading_factors(sensor.probe, kPlanes[plane], omega);
        const auto node = static_cast<Index>(mesh.node_at(sensor.probe.z));
        const double in_plane = plane == 0 ? std::cos(sensor.direction) : std::sin(sensor.direction);
        for (Index k = 0; k < count; ++k) {
          seen(s, plane * count + k) = weights[s] * in_plane * factors.dot(shapes[plane][k].col(node));
        }
      }
    }
    solve_fit(fit, seen, weights, regularisation);
    return fit;
  }

  /// One over each sensor's noise, or zero if `band` leaves the sensor out.
  [[nodiscard]] VectorXd sensor_weights(const Band* band) const {
    VectorXd weights = VectorXd::Zero(std::ssize(sensors));
    for (Index s = 0; s < weights.size(); ++s) {
      const bool takes_part =
          band == nullptr || std::count(band->sensors.begin(), band->sensors.end(), s) > 0;
      if (takes_part) weights[s] = 1.0 / sensors[s].noise;
    }
    return weights;
  }

  /// What a probe reads of a unit of each row of a response at its node.
  [[nodiscard]] Eigen::Vector4d reading_factors(const Probe& probe, structure::Plane plane,
                                                double omega) const {
    using structure::PlanarBeam;
    Eigen::Vector4d factors = Eigen::Vector4d::Zero();
    switch (probe.quantity) {
      case Quantity::kDisplacement:
        factors[PlanarBeam::kDisplacement] = 1.0;
        return factors;
      case Quantity::kRotation:
        factors[PlanarBeam::kRotation] = 1.0;
        return factors;
      case Quantity::kAcceleration:
        factors[PlanarBeam::kDisplacement] = -square(omega);
        factors[PlanarBeam::kRotation] = -kGravity;
        return factors;
      case Quantity::kStrain: {
        // A node's moment is that just below it, so the strain is that of the element below.
        const std::size_t node = mesh.node_at(probe.z);
        const structure::Segment& below = mesh.elements[node == 0 ? 0 : node - 1].section;
        factors[PlanarBeam::kMoment] = -0.5 * below.diameter / structure::bending_stiffness(below, plane);
        return factors;
      }
      case Quantity::kMoment:
        factors[PlanarBeam::kMoment] = 1.0;
        return factors;
    }
    throw InputError("a sensor or a target has an unknown quantity");
  }
};

void check_request(std::span<const Sensor> sensors, std::span<const Probe> targets, const Method& method) {
  require(!sensors.empty() && !targets.empty(), "an expansion needs sensors and targets");
  require(method.regularisation >= 0.0 && method.regularisation < 1.0,
          "the regularisation must lie in [0, 1)");
  for (const Sensor& sensor : sensors) {
    require(sensor.noise > 0.0 && std::isfinite(sensor.noise + sensor.direction),
            "a sensor needs a positive noise and a direction");
  }
  const auto* multi_band = std::get_if<MultiBand>(&method.basis);
  if (multi_band == nullptr) return;
  for (const Band& band : multi_band->bands) {
    for (const int s : band.sensors) {
      require(s >= 0 && s < std::ssize(sensors), "a band names a sensor that does not exist");
    }
  }
}

/// The frequencies that need a fit of their own, and which of those each bin takes.
struct FitPlan {
  std::vector<double> frequencies;  // Hz
  std::vector<std::size_t> fit_of_bin;
};

/// Within a band the fit is the same at every frequency, unless an acceleration is in it.
FitPlan plan_fits(const Basis& basis, std::span<const Probe> probes, double frequency_step,
                  std::size_t bins) {
  const bool has_acceleration = std::any_of(probes.begin(), probes.end(), [](const Probe& probe) {
    return probe.quantity == Quantity::kAcceleration;
  });
  FitPlan plan;
  const Band* last_band = nullptr;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const double frequency = frequency_step * static_cast<double>(bin);
    const Band* band = basis.band_at(frequency);
    const bool as_before = band != nullptr && band == last_band && !has_acceleration;
    if (!as_before) plan.frequencies.push_back(frequency);
    plan.fit_of_bin.push_back(plan.frequencies.size() - 1);
    last_band = band;
  }
  return plan;
}

/// The sum of T Tᵀ over the fits' targets T.
MatrixXd target_gram(const std::vector<Fit>& fits) {
  // Shapes change slowly with frequency, so of many fits, those about 1 % apart are enough.
  constexpr std::size_t kManyFits = 200;
  constexpr std::size_t kStrideShare = 100;
  const Index count = fits[0].targets[0].rows();
  MatrixXd gram = MatrixXd::Zero(count, count);
  std::size_t k = 0;
  while (k < fits.size()) {
    for (const MatrixXd& targets : fits[k].targets) gram += numerics::times_transposed(targets, targets);
    k += fits.size() > kManyFits ? 1 + k / kStrideShare : 1;
  }
  return gram;
}

/// Shapes that span every fit's targets.
struct CommonShapes {
  MatrixXd shapes;
  MatrixXd left_inverse;
};

/// The principal components of the targets, each scaled to its own size, as their units may differ.
CommonShapes common_shapes(const std::vector<Fit>& fits) {
  constexpr double kLeastComponent = 2e-8;  // an eigenvalue: this keeps each target to about 1e-4 of its size
  constexpr double kLeastSize = 1e-150;     // a smaller target is always zero, as at a clamped base
  constexpr Index kFreeRank = 8;            // one batch holds this many, so fewer save nothing

  const MatrixXd gram = target_gram(fits);
  const Index count = gram.rows();
  VectorXd sizes(count);
  VectorXd per_size(count);
  for (Index t = 0; t < count; ++t) {
    sizes[t] = std::max(std::sqrt(gram(t, t)), kTiny);
    per_size[t] = sizes[t] > kLeastSize ? 1.0 / sizes[t] : 0.0;
  }
  const MatrixXd scaled_rows = per_size.asDiagonal() * gram;
  const numerics::Spectrum spectrum = numerics::symmetric_spectrum(scaled_rows * per_size.asDiagonal());
  Index rank = count;
  if (count > kFreeRank) {
    while (rank > 1 && !(spectrum.values[count - rank] > kLeastComponent)) --rank;
  }
  const MatrixXd kept = spectrum.vectors.rightCols(rank);
  const MatrixXd scaled_back = per_size.asDiagonal() * kept;
  return {.shapes = sizes.asDiagonal() * kept, .left_inverse = scaled_back.transpose()};
}

/// From the sensors to the amplitudes of the common shapes, towards x and then towards y.
Eigen::MatrixXf gain_of(const Fit& fit, const CommonShapes& common) {
  const Index rank = common.left_inverse.rows();
  const Index count = fit.amplitudes.rows() / 2;
  MatrixXd gain(2 * rank, fit.amplitudes.cols());
  for (int plane = 0; plane < 2; ++plane) {
    const MatrixXd in_common = numerics::times(common.left_inverse, fit.targets[plane]);
    const MatrixXd amplitudes = fit.amplitudes.middleRows(plane * count, count);
    gain.middleRows(plane * rank, rank) = numerics::times(in_common, amplitudes);
  }
  require(gain.allFinite(), "the structure's responses could not be fitted to the sensors");
  return gain.cast<float>();
}

}  // namespace

Transfer build_transfer(const structure::Model& model, std::span<const Sensor> sensors,
                        std::span<const Probe> targets, const Method& method, double frequency_step,
                        std::size_t most_bins, int threads) {
  check_request(sensors, targets, method);
  std::vector<Probe> probes;
  for (const Sensor& sensor : sensors) probes.push_back(sensor.probe);
  for (const Probe& target : targets) probes.push_back(target);
  std::vector<double> heights;
  for (const Probe& probe : probes) heights.push_back(probe.z);
  const structure::Mesh mesh(model, heights);
  const Basis basis(model, mesh, method);

  const double bins = std::min(std::ceil(basis.highest() / frequency_step), static_cast<double>(most_bins));
  const FitPlan plan = plan_fits(basis, probes, frequency_step, static_cast<std::size_t>(bins));
  const Fitter fitter{mesh, basis, sensors, targets, method.regularisation};
  std::vector<Fit> fits(plan.frequencies.size());
  parallel_for(fits.size(), threads, [&](std::size_t k) { fits[k] = fitter.at(plan.frequencies[k]); });

  const CommonShapes common = common_shapes(fits);
  Transfer transfer;
  transfer.shapes = common.shapes;
  for (const std::size_t k : plan.fit_of_bin) {
    transfer.gains.push_back(gain_of(fits[k], common));
    transfer.conditions.push_back(fits[k].condition);
  }
  return transfer;
}

}  // namespace windtwin::sensing
