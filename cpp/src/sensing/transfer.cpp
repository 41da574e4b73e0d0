#include "sensing/transfer.hpp"

#include <algorithm>
#include <numeric>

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

/// One frequency's fit: each plane's shapes at the targets, and the map from sensors to their amplitudes.
struct Fit {
  std::array<MatrixXd, 2> targets;
  MatrixXd amplitudes;
  double condition = 0.0;
};

class Fitter {
 public:
  Fitter(const structure::Model& model, const structure::Mesh& mesh, std::span<const Sensor> sensors,
         std::span<const Probe> targets, const Method& method)
      : basis(model, mesh, method),
        mesh_(mesh),
        sensors_(sensors),
        targets_(targets),
        ridge_(method.regularisation) {}

  const Basis basis;

  [[nodiscard]] Fit at(double frequency) const {
    const auto shapes = basis.at(frequency);
    const double omega = 2.0 * kPi * frequency;
    const auto count = std::ssize(shapes[0]);
    const Band* band = basis.band_at(frequency);
    Fit fit;
    MatrixXd seen(std::ssize(sensors_), 2 * count);
    VectorXd weights = VectorXd::Zero(seen.rows());
    for (int plane = 0; plane < 2; ++plane) {
      fit.targets[plane].resize(std::ssize(targets_), count);
      for (Index t = 0; t < std::ssize(targets_); ++t)
        fit.targets[plane].row(t) = read(targets_[t], plane, shapes[plane], omega);
      for (Index s = 0; s < seen.rows(); ++s) {
        const Sensor& sensor = sensors_[s];
        if (band == nullptr || std::ranges::count(band->sensors, s) > 0) weights[s] = 1.0 / sensor.noise;
        seen.row(s).segment(plane * count, count) =
            weights[s] * (plane == 0 ? std::cos(sensor.direction) : std::sin(sensor.direction)) *
            read(sensor.probe, plane, shapes[plane], omega);
      }
    }
    const auto spectrum = numerics::symmetric_spectrum(seen.transpose() * seen);
    const Eigen::ArrayXd power = spectrum.values.cwiseMax(0.0);
    const double floor = std::max(square(ridge_), 1e-14) * power.maxCoeff() + 1e-300;
    // A filter that is flat until it falls, where Tikhonov's would bias well-seen shapes too.
    const VectorXd inverse = power / (power.square() + square(floor) + 1e-300);
    fit.amplitudes = spectrum.vectors * inverse.asDiagonal() * spectrum.vectors.transpose() *
                     seen.transpose() * weights.asDiagonal();
    fit.condition = power[0] > 1e-14 * power.maxCoeff() ? std::sqrt(power.maxCoeff() / power[0]) : HUGE_VAL;
    return fit;
  }

 private:
  [[nodiscard]] Eigen::RowVectorXd read(const Probe& probe, int plane, const Basis::Shapes& shapes,
                                        double omega) const {
    const std::size_t node = mesh_.node_at(probe.z);
    const structure::Segment& below = mesh_.elements[std::max<std::size_t>(node, 1) - 1].section;
    const double stiffness = plane == 0 ? below.fore_aft_stiffness : below.side_side_stiffness;
    const std::array<Eigen::Vector4d, 5> rows{{{1, 0, 0, 0},
                                               {0, 1, 0, 0},
                                               {-square(omega), -kGravity, 0, 0},
                                               {0, 0, -0.5 * below.diameter / stiffness, 0},
                                               {0, 0, 1, 0}}};
    Eigen::RowVectorXd values(std::ssize(shapes));
    for (Index k = 0; k < values.size(); ++k) {
      values[k] =
          rows.at(static_cast<std::size_t>(probe.quantity)).dot(shapes[k].col(static_cast<Index>(node)));
    }
    return values;
  }

  const structure::Mesh& mesh_;
  std::span<const Sensor> sensors_;
  std::span<const Probe> targets_;
  double ridge_;
};

void check(std::span<const Sensor> sensors, std::span<const Probe> targets, const Method& method) {
  require(!sensors.empty() && !targets.empty(), "an expansion needs sensors and targets");
  require(method.regularisation >= 0.0 && method.regularisation < 1.0,
          "the regularisation must lie in [0, 1)");
  for (const Sensor& sensor : sensors) {
    require(sensor.noise > 0.0 && std::isfinite(sensor.noise + sensor.direction),
            "a sensor needs a positive noise and a direction");
  }
  if (const auto* multi = std::get_if<MultiBand>(&method.basis)) {
    for (const Band& band : multi->bands) {
      for (const int s : band.sensors)
        require(s >= 0 && s < std::ssize(sensors), "a band names a sensor that does not exist");
    }
  }
}

/// Shapes that span every fit's targets to about 1e-4 of each target's own size, and their left inverse.
std::pair<MatrixXd, MatrixXd> common_shapes(const std::vector<Fit>& fits) {
  const Index count = fits[0].targets[0].rows();
  MatrixXd gram = MatrixXd::Zero(count, count);
  for (std::size_t k = 0; k < fits.size(); k += fits.size() > 200 && k > 20 ? 1 + k / 100 : 1) {
    for (const MatrixXd& shapes : fits[k].targets) gram.noalias() += shapes * shapes.transpose();
  }
  const VectorXd size = gram.diagonal().cwiseSqrt().cwiseMax(1e-300);
  const VectorXd per_size = (size.array() > 1e-150).select(size.cwiseInverse(), 0.0);
  const auto spectrum = numerics::symmetric_spectrum(per_size.asDiagonal() * gram * per_size.asDiagonal());
  const Index rank = count <= 8 ? count : std::max<Index>((spectrum.values.array() > 2e-8).count(), 1);
  const MatrixXd kept = spectrum.vectors.rightCols(rank);
  return {size.asDiagonal() * kept, kept.transpose() * per_size.asDiagonal()};
}

}  // namespace

Transfer build_transfer(const structure::Model& model, std::span<const Sensor> sensors,
                        std::span<const Probe> targets, const Method& method, double frequency_step,
                        std::size_t most_bins, int threads) {
  check(sensors, targets, method);
  std::vector<double> heights;
  for (const Sensor& sensor : sensors) heights.push_back(sensor.probe.z);
  for (const Probe& target : targets) heights.push_back(target.z);
  const structure::Mesh mesh(model, heights);
  const Fitter fitter(model, mesh, sensors, targets, method);
  const auto bins = static_cast<std::size_t>(
      std::min(std::ceil(fitter.basis.highest() / frequency_step), static_cast<double>(most_bins)));

  // Within a band the fit is the same at every frequency, unless an acceleration is in it.
  const auto moving = [](const Probe& probe) { return probe.quantity == Quantity::kAcceleration; };
  const bool constant =
      std::ranges::none_of(sensors, moving, &Sensor::probe) && std::ranges::none_of(targets, moving);
  std::vector<double> frequencies;
  std::vector<std::size_t> fit_of(bins);
  for (std::size_t k = 0; k < bins; ++k) {
    const double frequency = frequency_step * static_cast<double>(k);
    const Band* band = fitter.basis.band_at(frequency);
    if (k == 0 || !constant || band == nullptr || band != fitter.basis.band_at(frequencies.back()))
      frequencies.push_back(frequency);
    fit_of[k] = frequencies.size() - 1;
  }
  std::vector<Fit> fits(frequencies.size());
  parallel_for(fits.size(), threads, [&](std::size_t k) { fits[k] = fitter.at(frequencies[k]); });

  const auto [shapes, inverse] = common_shapes(fits);
  Transfer transfer{shapes, {}, {}};
  for (std::size_t k = 0; k < bins; ++k) {
    const Fit& fit = fits[fit_of[k]];
    const Index count = fit.amplitudes.rows() / 2;
    MatrixXd gain(2 * inverse.rows(), fit.amplitudes.cols());
    gain << inverse * fit.targets[0] * fit.amplitudes.topRows(count),
        inverse * fit.targets[1] * fit.amplitudes.bottomRows(count);
    require(gain.allFinite(), "the structure's responses could not be fitted to the sensors");
    transfer.gains.emplace_back(gain.cast<float>());
    transfer.conditions.push_back(fit.condition);
  }
  return transfer;
}

}  // namespace windtwin::sensing
