// A box of turbulence as a sum of waves. Phases are random, and amplitudes follow Kaimal's spectrum,
//   S(f) ∝ (1 + 6 f L / V)^(−5/3),
// scaled so that each component has its whole variance. The waves of u are coherent between points, as
// coherence.cpp makes them. An inverse Fourier transform gives each point's signals.

#include <algorithm>

#include "dynamics/coherence.hpp"
#include "numerics/fft.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/dynamics/wind.hpp"

namespace windtwin::dynamics {
namespace {

using numerics::Lanes;

// IEC 61400-1's Kaimal model, for u, v and w: deviations over u's, and lengths over the scale parameter.
constexpr std::size_t kComponents = 3;
constexpr std::array<double, kComponents> kDeviation{1.0, 0.8, 0.5};
constexpr std::array<double, kComponents> kLength{8.1, 2.7, 0.66};
constexpr double kScaleShare = 0.7;    // the scale parameter is this share of the hub's height,
constexpr double kScaleHeight = 60.0;  // up to this height in metres

constexpr double kGridReach = 1.1;      // in rotor radii, which leaves room for the rotor's motion
constexpr double kLowestReach = 0.99;   // of the hub's height, so that the grid stays above the ground
constexpr double kWidestSpacing = 9.0;  // m, within the limits on the number of points that follow
constexpr int kFewestPoints = 13;       // each way
constexpr int kMostPoints = 23;         // the factorising takes the sixth power of this

// What may be asked for: enough to mean something, and little enough to fit in memory.
constexpr double kLargestRadius = 1e3;  // m
constexpr double kFewestPlanes = 16.0;
constexpr double kMostPlanes = 2e5;
constexpr int kFewestStatedPoints = 3;
constexpr int kMostStatedPoints = 63;

void check_turbulence(const TurbulenceOptions& options) {
  const bool has_radius = options.radius > 0.0 && options.radius < kLargestRadius;
  require(has_radius && options.hub_height > options.radius && std::isfinite(options.hub_height),
          "turbulence needs a rotor whose hub is higher than its blades are long");
  require(options.speed > 0.0 && std::isfinite(options.speed), "turbulence needs a positive mean wind");
  const double step = options.longest_step;
  require(step > 0.0 && options.seconds >= kFewestPlanes * step && options.seconds < kMostPlanes * step,
          "turbulence must last between 16 and 200,000 of its steps");
  const int points = options.points;
  require(points == 0 || (points >= kFewestStatedPoints && points <= kMostStatedPoints && points % 2 == 1),
          "turbulence has an odd number of points each way, from 3 to 63");
}

/// A component's L, in metres.
double integral_length(const TurbulenceOptions& options, std::size_t component) {
  const double scale_parameter = kScaleShare * std::min(options.hub_height, kScaleHeight);
  return kLength[component] * scale_parameter;
}

/// Its middle point is the hub.
Grid grid_for(const TurbulenceOptions& options) {
  const double reach = kGridReach * options.radius;
  const double reach_up = std::min(reach, kLowestReach * options.hub_height);
  const int fitting = 2 * static_cast<int>(std::ceil(reach / kWidestSpacing)) + 1;
  const int points = options.points > 0 ? options.points : std::clamp(fitting, kFewestPoints, kMostPoints);
  return {.across = points,
          .up = points,
          .spacing_across = 2.0 * reach / (points - 1),
          .spacing_up = 2.0 * reach_up / (points - 1),
          .bottom = options.hub_height - reach_up};
}

/// Half of each frequency's amplitude, from the first. The other half is at its negative frequency.
std::vector<float> half_amplitudes(const TurbulenceOptions& options, std::size_t component,
                                   std::size_t frequencies) {
  const double time_scale = integral_length(options, component) / options.speed;
  std::vector<double> density;
  double sum = 0.0;
  for (std::size_t k = 1; k <= frequencies; ++k) {
    const double reduced = 6.0 * time_scale * static_cast<double>(k) / options.seconds;
    density.push_back(std::pow(1.0 + reduced, -5.0 / 3.0));
    sum += density.back();
  }
  std::vector<float> halves;
  for (const double each : density) halves.push_back(kDeviation[component] * std::sqrt(0.5 * each / sum));
  return halves;
}

/// The waves of every signal. Signals are numbered by point and then by component, as the samples of a plane.
class Spectra {
 public:
  using Batch = std::array<Wave, Lanes::kReal>;

  Spectra(const TurbulenceOptions& options, const Grid& grid, std::size_t frequencies)
      : points_(static_cast<std::size_t>(grid.across) * grid.up), phases_(options.seed) {
    coherent_ =
        coherent_waves(options, grid, integral_length(options, /*component=*/0), frequencies, phases_);
    for (std::size_t component = 0; component < kComponents; ++component) {
      halves_[component] = half_amplitudes(options, component, frequencies);
    }
  }

  /// The waves of `count` signals from the `first`, at the frequency k. Each call draws new phases.
  Batch draw(std::size_t k, std::size_t first, std::size_t count) {
    const bool is_coherent = k * points_ <= coherent_.size();
    std::size_t point = first / kComponents;
    std::size_t component = first % kComponents;
    Batch waves{};
    for (std::size_t i = 0; i < count; ++i) {
      const Wave unit = component == 0 && is_coherent ? coherent_[(k - 1) * points_ + point] : phases_.next();
      waves[i] = halves_[component][k - 1] * unit;
      if (++component == kComponents) {
        component = 0;
        ++point;
      }
    }
    return waves;
  }

 private:
  std::size_t points_;
  Phases phases_;
  std::vector<Wave> coherent_;
  std::array<std::vector<float>, kComponents> halves_;
};

/// One complex transform makes two real signals, a + i b, from the spectrum A + i B. At the negative
/// frequency, A and B are each conjugated.
void pair_up(const Spectra::Batch& waves, Lanes& positive, Lanes& negative) {
  for (std::size_t i = 0; i < Lanes::kComplex; ++i) {
    const Wave a = waves[i];
    const Wave b = waves[i + Lanes::kComplex];
    positive.value[i] = a.real() - b.imag();
    positive.value[i + Lanes::kComplex] = a.imag() + b.real();
    negative.value[i] = a.real() + b.imag();
    negative.value[i + Lanes::kComplex] = b.real() - a.imag();
  }
}

}  // namespace

Turbulence kaimal_turbulence(const TurbulenceOptions& options) {
  check_turbulence(options);
  const auto fewest_steps = static_cast<std::size_t>(std::ceil(options.seconds / options.longest_step));
  const numerics::BatchFft fft(numerics::BatchFft::good_size(fewest_steps));
  const std::size_t steps = fft.size();
  const std::size_t frequencies = (steps - 1) / 2;  // without the mean and Nyquist's
  Turbulence box;
  box.grid = grid_for(options);
  box.step = options.seconds / static_cast<double>(steps);
  Spectra spectra(options, box.grid, frequencies);

  const std::size_t signals = kComponents * box.grid.across * box.grid.up;
  box.samples.resize(steps * signals);
  std::vector<Lanes> batch(steps);
  for (std::size_t first = 0; first < signals; first += Lanes::kReal) {
    const std::size_t count = std::min<std::size_t>(Lanes::kReal, signals - first);
    std::ranges::fill(batch, Lanes{});
    for (std::size_t k = 1; k <= frequencies; ++k) {
      pair_up(spectra.draw(k, first, count), batch[fft.place(k)], batch[fft.place(steps - k)]);
    }
    fft.backward(batch);
    for (std::size_t t = 0; t < steps; ++t) {
      std::copy_n(batch[t].value.begin(), count, &box.samples[t * signals + first]);
    }
  }
  return box;
}

Wind Turbulence::wind(double speed, double sigma, double shear) const {
  Wind made = steady_wind(speed, shear);
  made.samples = samples;
  made.grid = grid;
  made.step = step;
  made.periodic = true;
  made.scale.fill(sigma);
  return made;
}

Wind steady_wind(double speed, double shear) {
  Wind made;
  made.speed = speed;
  made.profile_speed = speed;
  made.shear = shear;
  return made;
}

}  // namespace windtwin::dynamics
