#pragma once

// What lies behind the handles that more than one file uses. A host sees only their names.

#include <string>
#include <variant>
#include <vector>

#include "windtwin/dynamics/simulate.hpp"

namespace windtwin::c {

// The three ways to control a turbine.

struct TunedGains {
  aero::Air air;
  control::Tuning tuning;
};

struct StatedGains {
  double torque_gain = 0.0;
  control::Gains gains;
};

struct NamedLibrary {
  std::string path;
  std::string procedure;
  std::string settings_file;
};

}  // namespace windtwin::c

struct wt_tower {
  windtwin::structure::Model model;
};

struct wt_rotor {
  windtwin::aero::Rotor rotor;
};

struct wt_turbine {
  windtwin::dynamics::Turbine turbine;

  /// It is applied when a solver is made, so that the order of the setters does not matter.
  std::variant<windtwin::c::TunedGains, windtwin::c::StatedGains, windtwin::c::NamedLibrary> regulation{};
};

struct wt_wind {
  windtwin::dynamics::Wind wind;  ///< but for its samples, which each run borrows from here
  std::vector<float> samples{};
};

struct wt_case {
  windtwin::dynamics::Case run;
};

struct wt_series {
  windtwin::dynamics::Series series;
};
