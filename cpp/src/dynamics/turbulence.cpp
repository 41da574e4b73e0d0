// Veers's method: at each frequency, waves of random phase are mixed by the Cholesky factor of the points'
// coherence, exp(−κ · distance), with κ = 12 √((f / V)² + (0.12 / L)²) from IEC 61400-1, Annex C.
//
// Two things make it cheap. Frequencies whose κ is nearly the same share a factor. And the grid is symmetric
// about the hub both ways, so the field splits into four independent parts, even or odd in y and in z, each
// on one quadrant of the points.

#include <algorithm>
#include <complex>
#include <random>

#include "numerics/fft.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/dynamics/wind.hpp"

namespace windtwin::dynamics {
namespace {

using Wave = std::complex<float>;

// IEC 61400-1's Kaimal model, for u, v and w: deviations over u's, and lengths over the scale parameter.
constexpr std::array<double, 3> kDeviation{1.0, 0.8, 0.5};
constexpr std::array<double, 3> kLength{8.1, 2.7, 0.66};
constexpr double kScaleHeight = 60.0;  // m; the scale parameter is 0.7 of the hub's height up to this

constexpr double kReach = 1.1;          // of the grid, in rotor radii
constexpr double kWidestSpacing = 9.0;  // m, within the limits on the number of points that follow
constexpr int kFewestPoints = 13;
constexpr int kMostPoints = 23;
constexpr double kBandRatio = 1.12;  // of κ; it keeps each coherence within 0.02 of its own
constexpr double kIncoherent = 5.0;  // κ · spacing, at which neighbours' coherence is under 0.01

/// Unit waves of random phase. The engine is specified to the bit, so a seed gives the same wind anywhere.
class Phases {
 public:
  explicit Phases(std::uint64_t seed) : engine_(seed) {
    for (std::size_t i = 0; i < kCount; ++i) {
      waves_[i] = Wave(std::polar(1.0, 2.0 * kPi * static_cast<double>(i) / kCount));
    }
  }

  Wave next() {
    if (left_ < kBits) {
      bits_ = engine_();
      left_ = 64;
    }
    const Wave wave = waves_[bits_ % kCount];
    bits_ >>= kBits;
    left_ -= kBits;
    return wave;
  }

 private:
  static constexpr unsigned kBits = 9;
  static constexpr std::size_t kCount = std::size_t{1} << kBits;
  std::mt19937_64 engine_;
  std::array<Wave, kCount> waves_{};
  std::uint64_t bits_ = 0;
  unsigned left_ = 0;
};

/// One of the field's four symmetric parts. Its first point is the nearest to the hub.
class Part {
 public:
  Part(const Grid& grid, int sign_y, int sign_z) : grid_(grid), sign_y_(sign_y), sign_z_(sign_z) {
    // An odd part is zero on its axis.
    for (int z = sign_z < 0 ? 1 : 0; z <= grid.up / 2; ++z) {
      for (int y = sign_y < 0 ? 1 : 0; y <= grid.across / 2; ++y) points_.push_back({y, z});
    }
    factor_.resize(points_.size() * points_.size());
    real_.resize(points_.size());
    imaginary_.resize(points_.size());
  }

  /// `coherence` is by the points' distance in z and then in y, in steps of the grid.
  void factorise(const std::vector<double>& coherence) {
    const std::size_t count = points_.size();
    const auto apart = [&](int y, int z) { return coherence[std::abs(z) * grid_.across + std::abs(y)]; };
    std::vector<double> columns(count * count);
    for (std::size_t j = 0; j < count; ++j) {
      double* column = &columns[j * count];
      const auto [y, z] = points_[j];
      for (std::size_t i = j; i < count; ++i) {
        const auto [other_y, other_z] = points_[i];
        const double level = apart(y - other_y, z - other_z) + sign_y_ * apart(y + other_y, z - other_z);
        const double mirrored = apart(y - other_y, z + other_z) + sign_y_ * apart(y + other_y, z + other_z);
        column[i] = 0.25 * (level + sign_z_ * mirrored);
      }
      for (std::size_t k = 0; k < j; ++k) {
        const double* earlier = &columns[k * count];
        const double weight = earlier[j];
        for (std::size_t i = j; i < count; ++i) column[i] -= weight * earlier[i];
      }
      const double scale = 1.0 / std::sqrt(column[j]);
      for (std::size_t i = j; i < count; ++i) {
        column[i] *= scale;
        factor_[j * count + i] = std::abs(column[i]) < kNegligible ? 0.0F : static_cast<float>(column[i]);
      }
    }
  }

  /// Adds one frequency's waves to those of the whole grid.
  void add(Phases& phases, Wave* field) {
    const std::size_t count = points_.size();
    std::ranges::fill(real_, 0.0F);
    std::ranges::fill(imaginary_, 0.0F);
    for (std::size_t j = 0; j < count; ++j) {
      const Wave wave = phases.next();
      const float* column = &factor_[j * count];
      for (std::size_t i = j; i < count; ++i) {
        real_[i] += column[i] * wave.real();
        imaginary_[i] += column[i] * wave.imag();
      }
    }
    Wave* hub = field + grid_.up / 2 * grid_.across + grid_.across / 2;
    for (std::size_t i = 0; i < count; ++i) {
      const auto [y, z] = points_[i];
      const Wave wave(real_[i], imaginary_[i]);
      const int row = z * grid_.across;
      hub[row + y] += wave;
      if (y > 0) hub[row - y] += static_cast<float>(sign_y_) * wave;
      if (z > 0) hub[y - row] += static_cast<float>(sign_z_) * wave;
      if (y > 0 && z > 0) hub[-row - y] += static_cast<float>(sign_y_ * sign_z_) * wave;
    }
  }

 private:
  static constexpr double kNegligible = 1e-8;  // and smaller floats are slow
  Grid grid_;
  int sign_y_, sign_z_;
  std::vector<std::array<int, 2>> points_;
  std::vector<float> factor_, real_, imaginary_;  // the factor is by column
};

double scale_parameter(const TurbulenceOptions& options) {
  return 0.7 * std::min(options.hub_height, kScaleHeight);
}

Grid grid_for(const TurbulenceOptions& options) {
  const double reach = kReach * options.radius;
  const int fitting = 2 * static_cast<int>(std::ceil(reach / kWidestSpacing)) + 1;
  const int points = options.points > 0 ? options.points : std::clamp(fitting, kFewestPoints, kMostPoints);
  const double reach_up = std::min(reach, 0.99 * options.hub_height);  // it stays above the ground
  return {points, points, 2.0 * reach / (points - 1), 2.0 * reach_up / (points - 1),
          options.hub_height - reach_up};
}

/// The unit waves of u by frequency, from the first, and then by point, for as long as they are coherent.
std::vector<Wave> coherent_waves(const TurbulenceOptions& options, const Grid& grid, std::size_t frequencies,
                                 Phases& phases) {
  const auto decay = [&](std::size_t k) {
    const double frequency = static_cast<double>(k) / options.seconds;
    return 12.0 * std::hypot(frequency / options.speed, 0.12 / (kLength[0] * scale_parameter(options)));
  };
  const std::size_t points = static_cast<std::size_t>(grid.across) * grid.up;
  std::size_t coherent = 0;
  while (coherent < frequencies && decay(coherent + 1) * grid.spacing_up < kIncoherent) ++coherent;
  std::array<Part, 4> parts{Part(grid, 1, 1), Part(grid, -1, 1), Part(grid, 1, -1), Part(grid, -1, -1)};
  std::vector<Wave> waves(coherent * points);
  std::vector<double> coherence(points);
  for (std::size_t first = 1, last = 1; first <= coherent; first = ++last) {
    while (last < coherent && decay(last + 1) < kBandRatio * decay(first)) ++last;
    const double shared = std::sqrt(decay(first) * decay(last));
    for (int z = 0; z < grid.up; ++z) {
      for (int y = 0; y < grid.across; ++y) {
        const double distance = std::hypot(y * grid.spacing_across, z * grid.spacing_up);
        coherence[z * grid.across + y] = std::exp(-shared * distance);
      }
    }
    for (Part& part : parts) {
      part.factorise(coherence);
      for (std::size_t k = first; k <= last; ++k) part.add(phases, &waves[(k - 1) * points]);
    }
  }
  return waves;
}

/// Half of each frequency's amplitude, from the first, scaled so that together they have the whole variance.
std::vector<float> amplitudes(const TurbulenceOptions& options, std::size_t component,
                              std::size_t frequencies) {
  const double time_scale = kLength[component] * scale_parameter(options) / options.speed;
  std::vector<double> density;
  double sum = 0.0;
  for (std::size_t k = 1; k <= frequencies; ++k) {
    density.push_back(
        std::pow(1.0 + 6.0 * time_scale * static_cast<double>(k) / options.seconds, -5.0 / 3.0));
    sum += density.back();
  }
  std::vector<float> halves;
  for (const double each : density) halves.push_back(kDeviation[component] * std::sqrt(0.5 * each / sum));
  return halves;
}

}  // namespace

Turbulence kaimal_turbulence(const TurbulenceOptions& options) {
  require(options.radius > 0.0 && options.radius < 1e3 && options.hub_height > options.radius &&
              std::isfinite(options.hub_height),
          "turbulence needs a rotor whose hub is higher than its blades are long");
  require(options.speed > 0.0 && std::isfinite(options.speed), "turbulence needs a positive mean wind");
  require(options.longest_step > 0.0 && options.seconds >= 16.0 * options.longest_step &&
              options.seconds < 2e5 * options.longest_step,
          "turbulence must last between 16 and 200,000 of its steps");
  require(options.points == 0 || (options.points >= 3 && options.points <= 63 && options.points % 2 == 1),
          "turbulence has an odd number of points each way, from 3 to 63");

  using numerics::Lanes;
  const numerics::BatchFft fft(numerics::BatchFft::good_size(
      static_cast<std::size_t>(std::ceil(options.seconds / options.longest_step))));
  const std::size_t steps = fft.size();
  const std::size_t frequencies = (steps - 1) / 2;
  Turbulence box{grid_for(options), options.seconds / static_cast<double>(steps), {}};
  const std::size_t points = static_cast<std::size_t>(box.grid.across) * box.grid.up;
  const std::size_t signals = 3 * points;
  Phases phases(options.seed);
  const std::vector<Wave> coherent = coherent_waves(options, box.grid, frequencies, phases);
  const std::array<std::vector<float>, 3> halves{amplitudes(options, 0, frequencies),
                                                 amplitudes(options, 1, frequencies),
                                                 amplitudes(options, 2, frequencies)};

  // Each complex transform makes two real signals, a + i b, from the spectrum A + i B.
  box.samples.resize(steps * signals);
  std::vector<Lanes> batch(steps);
  for (std::size_t first = 0; first < signals; first += Lanes::kReal) {
    const std::size_t count = std::min<std::size_t>(Lanes::kReal, signals - first);
    std::ranges::fill(batch, Lanes{});
    for (std::size_t k = 1; k <= frequencies; ++k) {
      std::array<Wave, Lanes::kReal> waves{};
      const bool is_coherent = k * points <= coherent.size();
      for (std::size_t i = 0, point = first / 3, component = first % 3; i < count; ++i) {
        const Wave unit = component == 0 && is_coherent ? coherent[(k - 1) * points + point] : phases.next();
        waves[i] = halves[component][k - 1] * unit;
        if (++component == 3) {
          component = 0;
          ++point;
        }
      }
      auto& positive = batch[fft.place(k)].value;
      auto& negative = batch[fft.place(steps - k)].value;
      for (std::size_t i = 0; i < Lanes::kComplex; ++i) {
        const Wave a = waves[i];
        const Wave b = waves[i + Lanes::kComplex];
        positive[i] = a.real() - b.imag();
        positive[i + Lanes::kComplex] = a.imag() + b.real();
        negative[i] = a.real() + b.imag();
        negative[i + Lanes::kComplex] = b.real() - a.imag();
      }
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
  made.scale = {sigma, sigma, sigma};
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
