#pragma once

// The balance of blade forces and momentum at one element.

#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#include "windtwin/aero/polar.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::aero {

/// Sine and cosine: by their series, to 1e-11, for the angles that working sections meet.
inline std::array<double, 2> quick_sin_cos(double x) {
  if (std::abs(x) > 0.8) return {std::sin(x), std::cos(x)};
  const double q = x * x;
  const double qq = q * q;
  return {x * ((1.0 - q * (1.0 / 6)) +
               qq * ((1.0 / 120 - q * (1.0 / 5040)) + qq * (1.0 / 362880 - q * (1.0 / 39916800)))),
          (1.0 - 0.5 * q) + qq * ((1.0 / 24 - q * (1.0 / 720)) +
                                  qq * ((1.0 / 40320 - q * (1.0 / 3628800)) + qq * (1.0 / 479001600)))};
}

/// The angle of (x, y): by a continued fraction, to 1e-9, within 27° of the x axis or of the diagonal.
inline double quick_atan2(double y, double x) {
  if (!(y > -0.5 * x && y < 3.0 * x)) return std::atan2(y, x);
  const bool steep = y > 0.5 * x;
  const double t = steep ? (y - x) / (y + x) : y / x;
  const double q = t * t;
  return (steep ? 0.25 * kPi : 0.0) + t * (15015.0 + q * (19250.0 + q * (5943.0 + q * 256.0))) /
                                          (15015.0 + q * (24255.0 + q * (11025.0 + q * 1225.0)));
}

/// Linear interpolation in a polar, entered through an even grid in place of a search.
class PolarTable {
 public:
  explicit PolarTable(const Polar& polar) {
    for (std::size_t i = 0; i + 1 < polar.alpha.size(); ++i) {
      const double width = polar.alpha[i + 1] - polar.alpha[i];
      rows_.push_back({polar.alpha[i], polar.cl[i], polar.cd[i], (polar.cl[i + 1] - polar.cl[i]) / width,
                       (polar.cd[i + 1] - polar.cd[i]) / width});
    }
    rows_.push_back({HUGE_VAL, 0.0, 0.0, 0.0, 0.0});
    std::uint32_t row = 0;
    for (int cell = 0; cell <= kCells; ++cell) {
      while (rows_[row + 1].alpha <= (2.0 * cell / kCells - 1.0) * kPi) ++row;
      first_[cell] = row;
    }
  }

  /// cl and cd at a finite angle.
  [[nodiscard]] std::array<double, 2> at(double alpha) const {
    if (std::abs(alpha) > kPi) alpha = std::remainder(alpha, 2.0 * kPi);
    const Row* row = &rows_[first_[static_cast<int>((alpha + kPi) * (0.5 * kCells / kPi))]];
    while (row[1].alpha <= alpha) ++row;
    return {row->cl + row->cl_slope * (alpha - row->alpha), row->cd + row->cd_slope * (alpha - row->alpha)};
  }

 private:
  static constexpr int kCells = 512;
  struct Row {
    double alpha, cl, cd, cl_slope, cd_slope;
  };
  std::vector<Row> rows_;
  std::array<std::uint32_t, kCells + 1> first_{};
};

/// Prandtl's factor (2/π) acos(exp(−f)). It is smooth in √f, in which it is tabulated to 1e-6.
class PrandtlTable {
 public:
  PrandtlTable() {
    for (int i = 0; i <= kCells + 1; ++i)
      values_[i] = 2.0 / kPi * std::acos(std::exp(-square(kEnd * i / kCells)));
  }

  [[nodiscard]] double at(double root_f) const {
    if (!(root_f < kEnd)) return 1.0;
    const double x = root_f * (kCells / kEnd);
    const int i = static_cast<int>(x);
    return values_[i] + (x - i) * (values_[i + 1] - values_[i]);
  }

 private:
  static constexpr int kCells = 2048;
  static constexpr double kEnd = 4.0;
  std::array<double, kCells + 2> values_{};
};

struct Element {
  const PolarTable* polar;
  const PrandtlTable* prandtl;
  double solidity;
  double tip_factor;  ///< √(f sin φ) of the tip loss; infinite for none
  double hub_factor;
  double setting;      ///< twist and pitch
  double speed_ratio;  ///< normal over tangential free flow

  struct State {
    double residual;
    double axial;  ///< a
    double swirl;  ///< a′ / (1 + a′)
  };

  /// The terms at one inflow angle. They come in steps, so that a caller can overlap many elements' waits.
  struct Terms {
    double sin, cos, per_sin, per_root, cn, ct, loss;
  };

  static void turn(double phi, Terms& terms) {
    const auto [sin, cos] = quick_sin_cos(phi);
    terms.sin = sin;
    terms.cos = cos;
    terms.per_sin = 1.0 / sin;
    terms.per_root = std::sqrt(std::abs(terms.per_sin));
  }

  void look_up(double phi, Terms& terms) const {
    const auto [cl, cd] = polar->at(phi - setting);
    terms.cn = cl * terms.cos + cd * terms.sin;
    terms.ct = cl * terms.sin - cd * terms.cos;
    terms.loss = prandtl->at(tip_factor * terms.per_root) * prandtl->at(hub_factor * terms.per_root);
  }

  [[nodiscard]] State at(double phi) const {
    Terms terms{};
    turn(phi, terms);
    look_up(phi, terms);
    return balance(phi, terms);
  }

  /// Ning's residual at the inflow angle φ, with Buhl's thrust above a = 0.4.
  [[nodiscard]] State balance(double phi, const Terms& terms) const {
    const auto [sin, cos, per_sin, per_root, cn, ct, loss] = terms;
    const double load = 0.25 * solidity * per_sin / loss;
    const double k = load * cn * per_sin;
    const double turning = speed_ratio * (cos - load * ct);
    const double swirl = load * ct / cos;
    if (phi < 0.0)
      return {sin * (1.0 - k) - turning, k > 1.0 ? k / (k - 1.0) : 0.0, swirl};  // propeller brake
    if (k <= 2.0 / 3.0) return {sin * (1.0 + k) - turning, k / (1.0 + k), swirl};
    const double g1 = 2.0 * loss * k - (10.0 / 9.0 - loss);
    const double g2 = std::sqrt(2.0 * loss * k - loss * (4.0 / 3.0 - loss));
    const double g3 = 2.0 * loss * k - (25.0 / 9.0 - 2.0 * loss);
    const double a = std::abs(g3) < 1e-6 ? 1.0 - 0.5 / g2 : (g1 - g2) / g3;
    return {sin / (1.0 - a) - turning, a, swirl};
  }
};

}  // namespace windtwin::aero
