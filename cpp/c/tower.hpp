#pragma once

#include "windtwin/structure/model.hpp"

struct wt_tower {
  windtwin::structure::Model model;
};
