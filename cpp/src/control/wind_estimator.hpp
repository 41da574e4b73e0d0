#pragma once

// The wind as a controller can know it: an extended Kalman filter on the rigid drivetrain,
//   J dΩ/dt = aerodynamic torque(Ω, pitch, wind) − generator torque,
// whose wind is a random walk plus a first-order gust (Knudsen et al., 2011; Abbas et al., 2022).

#include <array>

#include "windtwin/control/regulator.hpp"

namespace windtwin::control {

class WindEstimator {
 public:
  /// `settings` must outlive it.
  WindEstimator(const Estimator& settings, double speed, double wind);

  /// The estimate after one more `step`. Where the table does not reach, it follows `hub_wind` instead.
  double update(double speed, double pitch, double torque, double hub_wind, double step);

 private:
  using Triple = std::array<double, 3>;  // by state: the rotor's speed, the gust and the mean wind

  struct Coefficient {
    double value;  // of power
    double slope;  // its change with the tip-speed ratio
  };
  [[nodiscard]] Coefficient coefficient(double ratio, double pitch);
  [[nodiscard]] double estimate() const;
  void restart(double speed, double wind);
  void predict(double speed, double pitch, double torque, double step);
  void spread(const std::array<Triple, 2>& jacobian, const Triple& drift, double step);
  void correct(double speed, double step);

  const Estimator& settings_;
  Triple state_{};
  std::array<Triple, 3> covariance_{};
  std::size_t row_ = 0;  // the table's last cell, from which the next is sought
  std::size_t column_ = 0;
};

}  // namespace windtwin::control
