#pragma once

#include <cstdint>
#include <limits>

namespace windtwin::fatigue {

/// What becomes of the ranges that never close into cycles.
enum class Residue : std::uint8_t {
  kHalf,    ///< half a cycle each, as ASTM E1049 has it
  kRepeat,  ///< closed as if the signal repeated for ever
  kFull,    ///< a whole cycle each
  kIgnore,
};

struct CountingOptions {
  Residue residue = Residue::kHalf;
  double gate = 0.0;  ///< cycles of a smaller range are left out
  /// Goodman's correction scales each range by (ultimate − |reference mean|) / (ultimate − |mean|).
  double goodman_ultimate = std::numeric_limits<double>::infinity();
  double goodman_mean = 0.0;
};

}  // namespace windtwin::fatigue
