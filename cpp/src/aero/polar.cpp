#include "windtwin/aero/polar.hpp"

#include "windtwin/core/error.hpp"

namespace windtwin::aero {

void check(const Polar& polar) {
  const std::size_t angles = polar.alpha.size();
  require(angles >= 2 && polar.cl.size() == angles && polar.cd.size() == angles && polar.cm.size() == angles,
          "a polar needs at least two angles, each with cl, cd and cm");
  require_increasing(polar.alpha, "the polar's angle");
  require_finite(polar.cl, "cl");
  require_finite(polar.cd, "cd");
  require_finite(polar.cm, "cm");
}

}  // namespace windtwin::aero
