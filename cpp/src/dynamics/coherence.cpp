// Veers's method: at each frequency, waves of random phase are mixed by the Cholesky factor of the points'
// coherence, exp(−κ · distance), with κ = 12 √((f / V)² + (0.12 / L)²) from IEC 61400-1, Annex C.
//
// Two things make it cheap. Frequencies whose κ is nearly the same share a factor. And the grid is symmetric
// about the hub both ways, so the field splits into four independent parts, even or odd in y and in z, each
// on one quadrant of the points.

#include "dynamics/coherence.hpp"

#include <algorithm>

namespace windtwin::dynamics {
namespace {

constexpr double kCoherenceDecay = 12.0;
constexpr double kCoherenceOffset = 0.12;
constexpr double kBandRatio = 1.12;  // of κ; it keeps each coherence within 0.02 of its own
constexpr double kIncoherent = 5.0;  // κ · spacing, at which neighbours' coherence is under 0.01

// What mirroring does to a part's sign.
constexpr int kEven = 1;
constexpr int kOdd = -1;

/// One of the field's four symmetric parts. Its first point is the nearest to the hub.
class SymmetricPart {
 public:
  SymmetricPart(const Grid& grid, int sign_y, int sign_z) : grid_(grid), sign_y_(sign_y), sign_z_(sign_z) {
    // An odd part is zero on its axis.
    const int first_y = sign_y == kOdd ? 1 : 0;
    const int first_z = sign_z == kOdd ? 1 : 0;
    for (int z = first_z; z <= grid.up / 2; ++z) {
      for (int y = first_y; y <= grid.across / 2; ++y) points_.push_back({y, z});
    }
    factor_.resize(points_.size() * points_.size());
    real_.resize(points_.size());
    imaginary_.resize(points_.size());
  }

  /// Finds Cholesky's factor, column by column. `coherence` is by the points' distance in z and then in y, in
  /// steps of the grid.
  void factorise(const std::vector<double>& coherence) {
    const std::size_t count = points_.size();
    std::vector<double> columns(count * count);
    for (std::size_t j = 0; j < count; ++j) {
      double* column = &columns[j * count];
      for (std::size_t i = j; i < count; ++i) column[i] = covariance(coherence, points_[j], points_[i]);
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
    mix(phases);
    Wave* hub = field + grid_.up / 2 * grid_.across + grid_.across / 2;
    for (std::size_t i = 0; i < points_.size(); ++i) {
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
  static constexpr double kNegligible = 1e-8;  // beside 1 it changes no float, and smaller floats are slow

  /// In steps of the grid from the hub.
  struct Point {
    int y;
    int z;
  };

  /// The mean of a's coherence with b and with b's three mirror images, each with its sign.
  [[nodiscard]] double covariance(const std::vector<double>& coherence, Point a, Point b) const {
    const auto apart = [&](int y, int z) { return coherence[std::abs(z) * grid_.across + std::abs(y)]; };
    const double level = apart(a.y - b.y, a.z - b.z) + sign_y_ * apart(a.y + b.y, a.z - b.z);
    const double mirrored = apart(a.y - b.y, a.z + b.z) + sign_y_ * apart(a.y + b.y, a.z + b.z);
    return 0.25 * (level + sign_z_ * mirrored);
  }

  /// Multiplies the factor by a new wave for each point.
  void mix(Phases& phases) {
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
  }

  Grid grid_;
  int sign_y_;
  int sign_z_;
  std::vector<Point> points_;
  std::vector<float> factor_;  // by column
  std::vector<float> real_;    // of the mixed waves; apart, both loops vectorise
  std::vector<float> imaginary_;
};

/// exp(−κ · distance), by the distance in z and then in y.
std::vector<double> coherence_table(const Grid& grid, double decay) {
  std::vector<double> coherence(static_cast<std::size_t>(grid.across) * grid.up);
  for (int z = 0; z < grid.up; ++z) {
    for (int y = 0; y < grid.across; ++y) {
      const double distance = std::hypot(y * grid.spacing_across, z * grid.spacing_up);
      coherence[z * grid.across + y] = std::exp(-decay * distance);
    }
  }
  return coherence;
}

}  // namespace

std::vector<Wave> coherent_waves(const TurbulenceOptions& options, const Grid& grid, double length,
                                 std::size_t frequencies, Phases& phases) {
  const auto decay = [&](std::size_t k) {
    const double frequency = static_cast<double>(k) / options.seconds;
    return kCoherenceDecay * std::hypot(frequency / options.speed, kCoherenceOffset / length);
  };
  std::size_t coherent = 0;
  while (coherent < frequencies && decay(coherent + 1) * grid.spacing_up < kIncoherent) ++coherent;

  const std::size_t points = static_cast<std::size_t>(grid.across) * grid.up;
  std::vector<Wave> waves(coherent * points);
  std::array parts{SymmetricPart(grid, kEven, kEven), SymmetricPart(grid, kOdd, kEven),
                   SymmetricPart(grid, kEven, kOdd), SymmetricPart(grid, kOdd, kOdd)};
  std::size_t first = 1;
  while (first <= coherent) {
    // A band of frequencies shares the geometric mean of the κ at its ends.
    std::size_t last = first;
    while (last < coherent && decay(last + 1) < kBandRatio * decay(first)) ++last;
    const std::vector<double> coherence = coherence_table(grid, std::sqrt(decay(first) * decay(last)));
    for (SymmetricPart& part : parts) {
      part.factorise(coherence);
      for (std::size_t k = first; k <= last; ++k) part.add(phases, &waves[(k - 1) * points]);
    }
    first = last + 1;
  }
  return waves;
}

}  // namespace windtwin::dynamics
