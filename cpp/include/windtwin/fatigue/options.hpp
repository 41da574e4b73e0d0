#pragma once

#include <cstdint>
#include <limits>

namespace windtwin::fatigue {

/// What becomes of the ranges that never close into cycles.
enum class Residue : std::uint8_t {
  kHalf,    ///< half a cycle each, as ASTM E1049 has it
  kRepeat,  ///< closed as if the signal repeated for ever
  kFull,    ///< a whole cycle each
  kIgnore,  ///< left out
};

/// How cycles are counted. Loads are in the signal's unit.
struct CountingOptions {
  Residue residue = Residue::kHalf;  ///< what becomes of the open ranges
  double gate = 0.0;                 ///< cycles of a smaller range are left out; not negative

  /// The ultimate load of Goodman's correction, which scales each range by
  /// (ultimate − |reference mean|) / (ultimate − |the cycle's mean|). Infinity turns it off.
  double goodman_ultimate = std::numeric_limits<double>::infinity();
  double goodman_mean = 0.0;  ///< that reference mean, smaller in size than the ultimate load
};

}  // namespace windtwin::fatigue
