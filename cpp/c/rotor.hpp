#pragma once

#include "windtwin/aero/rotor.hpp"

struct wt_rotor {
  windtwin::aero::Rotor rotor;
};
