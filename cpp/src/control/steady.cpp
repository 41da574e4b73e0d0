#include "windtwin/control/steady.hpp"

#include <algorithm>

#include "windtwin/core/error.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/numerics/root.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::control {
namespace {

using numerics::Sample;

void check(const Controller& c) {
  require(c.rated_power > 0.0 && std::isfinite(c.rated_power), "the rated power must be positive");
  require(c.efficiency > 0.0 && c.efficiency <= 1.0, "the efficiency must lie in (0, 1]");
  require(c.min_speed >= 0.0 && c.max_speed >= c.min_speed && c.max_speed > 0.0 && std::isfinite(c.max_speed),
          "the top speed must be positive, and at least the minimum speed");
  require(c.tip_speed_ratio > 0.0 || c.torque_gain > 0.0,
          "the controller needs a tip-speed ratio or a torque gain");
  require(!c.pitch.empty() && c.pitch.size() == c.pitch_wind.size(),
          "the pitch table needs a pitch for each wind");
  require_increasing(c.pitch_wind, "the pitch table's wind");
  require_finite(c.pitch, "the pitch table");
}

/// The search for one wind's operating point. `point_` always holds the state last tried.
class Settling {
 public:
  Settling(aero::BladeElementSolver solver, const aero::Rotor& rotor, const Controller& controller,
           double wind)
      : solver_(std::move(solver)),
        rotor_(rotor),
        c_(controller),
        least_pitch_(numerics::interpolate(c_.pitch_wind, c_.pitch, wind)),
        rated_torque_(c_.rated_power / (c_.efficiency * c_.max_speed)) {
    point_.wind = wind;
  }

  OperatingPoint settle() {
    // Far above rated wind a blade at fine pitch is stalled, so look from the feathered side first.
    const double guess = pitch_for_rated_torque();
    const bool storm = guess >= least_pitch_ + 3.0 * kDegree;
    if (const double share = std::min(point_.wind - c_.individual_pitch_wind, 1.0); share > 0.0) {
      solver_.trim(point_.wind, c_.max_speed, std::max(guess, least_pitch_), share);
    } else {
      torque(storm ? c_.max_speed : tracked_speed(), storm ? guess : least_pitch_);
    }
    point_.blade = solver_.bend();
    // Bending changes the loads by a percent or so, and they it by less: each pass gains over a digit.
    for (int pass = 0; pass < 8; ++pass) {
      tried_ = false;
      const bool pitching = pass == 0 ? storm : point_.pitch > least_pitch_;
      if (!pitching || !regulate_pitch(pass == 0 ? guess : point_.pitch))
        run_below_rated(pass == 0 ? tracked_speed() : point_.speed);
      const double before = point_.blade.tip_deflection;
      point_.blade = solver_.bend();
      first_step_ = 0.05;
      tolerance_ = 4e-6;
      if (pass > 0 && std::abs(point_.blade.tip_deflection - before) < 2e-4 * rotor_.span.back()) break;
    }
    point_.power = std::max(point_.loads.torque, 0.0) * point_.speed * c_.efficiency;
    return point_;
  }

 private:
  double torque(double speed, double pitch) {
    if (speed != point_.speed || pitch != point_.pitch || !tried_) {
      point_.loads = solver_.loads(point_.wind, speed, pitch);
      point_.speed = speed;
      point_.pitch = pitch;
      tried_ = true;
    }
    return point_.loads.torque;
  }

  [[nodiscard]] double tracked_speed() const {
    const double ratio = c_.tip_speed_ratio > 0.0 ? c_.tip_speed_ratio : 8.0;
    return std::clamp(ratio * point_.wind / rotor_.radius(), c_.min_speed, c_.max_speed);
  }

  /// A torque this near its aim counts as on it, which ends the search there.
  [[nodiscard]] double miss(double torque, double aim) const {
    return std::abs(torque - aim) < tolerance_ * aim ? 0.0 : torque - aim;
  }

  /// A first guess: the section at 70 % of the radius meets the free wind at a small angle.
  [[nodiscard]] double pitch_for_rated_torque() const {
    const double radius = 0.7 * rotor_.radius();
    const double ideal = 0.5 * 1.225 * kPi * square(rotor_.radius()) * std::pow(point_.wind, 3.0);
    const double power_coefficient = rated_torque_ * c_.max_speed / ideal;
    if (power_coefficient > 0.4) return least_pitch_;
    return std::atan2(point_.wind, c_.max_speed * radius) - (22.0 * power_coefficient - 1.0) * kDegree -
           numerics::interpolate(rotor_.span, rotor_.twist, radius - rotor_.hub_radius);
  }

  /// Secant steps from `a` on a falling `excess`, which mostly settle in one or two where `slope` is known
  /// from the last pass. Returns whether they did, within (`low`, `high`) and in steps under `longest`.
  template <class Excess>
  static bool follow(const Excess& excess, Sample a, double& slope, double low, double high, double longest) {
    for (int step = 0; step < 6 && slope < 0.0; ++step) {
      const double next = a.x - a.f / slope;
      if (!(next > low && next < high && std::abs(next - a.x) < longest)) break;
      const Sample b{next, excess(next)};
      if (b.f == 0.0) return true;
      if (!(std::abs(b.f) < std::abs(a.f))) break;
      slope = (b.f - a.f) / (b.x - a.x);
      a = b;
    }
    return false;
  }

  /// Region 3. Returns false if no pitch from `start` down to the least gives rated torque.
  bool regulate_pitch(double start) {
    const auto excess = [&](double pitch) { return miss(torque(c_.max_speed, pitch), rated_torque_); };
    Sample a{start, excess(start)};
    if (a.f == 0.0) return true;
    // A first slope of the right size: the torque is spent in a few degrees, and in fewer as the wind rises.
    if (pitch_slope_ == 0.0)
      pitch_slope_ = -rated_torque_ * square(point_.wind / (c_.max_speed * rotor_.radius())) * 250.0;
    if (follow(excess, a, pitch_slope_, least_pitch_, 0.5 * kPi, 4.0 * kDegree)) return true;
    double step = std::copysign(first_step_ * kDegree, a.f);
    while (a.x < 0.5 * kPi && (step > 0.0 || a.x > least_pitch_)) {
      const double next = std::max(a.x + step, least_pitch_);
      step = std::clamp(3.0 * step, -3.0 * kDegree, 3.0 * kDegree);
      const Sample b{next, excess(next)};
      if ((a.f > 0.0) != (b.f > 0.0)) {
        excess(numerics::bracketed_root(excess, a, b, 1e-6));
        return true;
      }
      a = b;
    }
    require(a.f <= 0.0, "no pitch up to 90° brings the torque down to rated");
    return false;
  }

  /// Moves from speed `from` by factors towards `limit`, until `excess` changes sign or the limit is met.
  template <class Excess>
  void seek_speed(const Excess& excess, double from, double limit) {
    Sample a{from, excess(from)};
    if (a.x == limit || a.f == 0.0) return;
    if (speed_slope_ == 0.0)
      speed_slope_ = -3.0 * std::abs(point_.loads.torque) / from;  // as on the optimal curve
    if (follow(excess, a, speed_slope_, std::min(from, limit), std::max(from, limit), 0.15 * from)) return;
    for (double step = 0.02 * first_step_ * c_.max_speed; a.x != limit && a.f != 0.0; step *= 3.0) {
      const double next = limit > from ? std::min(a.x + step, limit) : std::max(a.x - step, limit);
      const Sample b{next, excess(next)};
      if ((a.f > 0.0) != (b.f > 0.0)) {
        excess(numerics::bracketed_root(excess, a, b, 1e-6 * c_.max_speed));
        return;
      }
      a = b;
    }
  }

  void run_below_rated(double from) {
    const auto driving = [&](double speed) { return torque(speed, least_pitch_); };
    from = c_.torque_gain > 0.0 ? std::max({from, c_.min_speed, 1e-3 * c_.max_speed}) : tracked_speed();
    driving(from);
    if (c_.torque_gain > 0.0) {
      const auto excess = [&](double speed) { return miss(driving(speed), c_.torque_gain * square(speed)); };
      seek_speed(excess, from, excess(from) > 0.0 ? c_.max_speed : c_.min_speed);
    }
    if (point_.loads.torque < 0.0) {
      seek_speed(driving, point_.speed, 0.0);
    } else if (point_.loads.torque > rated_torque_) {
      // The generator holds no more than rated torque, so the rotor speeds up, and then the blades pitch.
      seek_speed([&](double speed) { return miss(driving(speed), rated_torque_); }, point_.speed,
                 c_.max_speed);
      if (point_.speed == c_.max_speed && point_.loads.torque > rated_torque_) regulate_pitch(least_pitch_);
    }
  }

  aero::BladeElementSolver solver_;
  const aero::Rotor& rotor_;
  const Controller& c_;
  double least_pitch_;
  double rated_torque_;
  OperatingPoint point_;
  bool tried_ = false;
  double pitch_slope_ = 0.0;  // of the excess torque; zero until a search has begun
  double speed_slope_ = 0.0;
  double tolerance_ = 2e-3;  // coarse while the blade has yet to bend
  double first_step_ = 1.0;  // of a search, which is short once the point is nearly known
};

}  // namespace

std::vector<OperatingPoint> steady_curve(const aero::Rotor& rotor, const aero::Air& air,
                                         const Controller& controller, std::span<const double> winds,
                                         int threads) {
  check(controller);
  for (const double wind : winds)
    require(wind > 0.0 && wind <= 100.0, "wind speeds must lie in (0, 100] m/s");
  const aero::BladeElementSolver solver(rotor, air);
  std::vector<OperatingPoint> curve(winds.size());
  parallel_for(winds.size(), threads,
               [&](std::size_t i) { curve[i] = Settling(solver, rotor, controller, winds[i]).settle(); });
  return curve;
}

std::vector<OperatingPoint> turbulent_curve(const aero::Rotor& rotor, const aero::Air& air,
                                            const Controller& controller, std::span<const double> winds,
                                            std::span<const double> intensities, int threads) {
  require(winds.size() == intensities.size(), "each wind needs a turbulence intensity");
  constexpr double kReach = 4.0;   // standard deviations
  constexpr double kStep = 0.125;  // m/s
  double highest = 1.0;
  for (std::size_t i = 0; i < winds.size(); ++i) {
    require(winds[i] > 0.0 && intensities[i] >= 0.0 && intensities[i] <= 1.0,
            "winds must be positive, and turbulence intensities within [0, 1]");
    highest = std::max(highest, std::min(winds[i] * (1.0 + kReach * intensities[i]), 60.0));
  }
  std::vector<double> grid{kStep};
  while (grid.back() < highest) grid.push_back(grid.back() + (grid.back() < 16.0 ? kStep : 4.0 * kStep));
  const auto steady = steady_curve(rotor, air, controller, grid, threads);

  std::vector<OperatingPoint> means(winds.size());
  constexpr int kSamples = 201;
  std::vector<std::vector<double>> rows(steady.size());
  for (std::size_t g = 0; g < steady.size(); ++g)
    for_each_field(steady[g], [&](const char*, double value) { rows[g].push_back(value); });
  parallel_for(winds.size(), threads, [&](std::size_t i) {
    std::vector<double> weights(grid.size(), 0.0);  // of the steady points, between which all is linear
    double total = 0.0;
    for (int k = 0; k < kSamples; ++k) {
      const double z = kReach * (2.0 * k / (kSamples - 1) - 1.0);
      const double weight = std::exp(-0.5 * z * z);
      const double wind = std::clamp(winds[i] * (1.0 + z * intensities[i]), grid.front(), grid.back());
      const auto g =
          static_cast<std::size_t>(std::upper_bound(grid.begin() + 1, grid.end() - 1, wind) - grid.begin());
      const double share = (wind - grid[g - 1]) / (grid[g] - grid[g - 1]);
      weights[g - 1] += weight * (1.0 - share);
      weights[g] += weight * share;
      total += weight;
    }
    std::size_t field = 0;
    for_each_field(means[i], [&](const char*, double& value) {
      for (std::size_t g = 0; g < grid.size(); ++g) value += weights[g] / total * rows[g][field];
      ++field;
    });
    means[i].wind = winds[i];
  });
  return means;
}

}  // namespace windtwin::control
