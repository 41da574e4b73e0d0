#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "windtwin/core/signal.hpp"
#include "windtwin/fatigue/options.hpp"

namespace windtwin::fatigue {

/// One rainflow cycle, or half of one. Samples count from 0, and a plateau turns at its last sample.
struct Cycle {
  double range;        ///< from valley to peak after any Goodman correction, in the signal's unit
  double mean;         ///< of the valley and the peak, in the signal's unit
  double count;        ///< 1 or ½
  std::int64_t start;  ///< the sample of its first reversal
  std::int64_t end;    ///< the sample of its second
};

/// Rainflow counting after ASTM E1049, exact and unbinned, of a signal given in any number of pieces.
class CycleCounter {
 public:
  /// @param options The residue's policy, the gate and Goodman's correction.
  /// @throws InputError If an option is outside its domain.
  explicit CycleCounter(const CountingOptions& options = {});

  /// Counts the signal's next piece.
  /// @param samples The piece, in any unit. It is borrowed for the call.
  /// @return The cycles that these samples close.
  /// @throws InputError If a sample is not finite, which changes nothing, or if a cycle's mean reaches
  ///   Goodman's ultimate load.
  std::vector<Cycle> add(Signal<double> samples);
  /// @overload
  std::vector<Cycle> add(Signal<float> samples);

  /// @return The cycles that are left if the signal ends here. Counting may go on afterwards.
  /// @throws InputError If a cycle's mean reaches Goodman's ultimate load.
  [[nodiscard]] std::vector<Cycle> rest() const;

 private:
  struct Reversal {
    double value;
    std::int64_t sample;
  };
  template <class T>
  std::vector<Cycle> scan(Signal<T> samples);

  CountingOptions options_;
  std::vector<Reversal> stack_;  // the reversals that are still open
  double last_ = 0.0;            // the latest sample
  int direction_ = 0;            // 1 for rising, −1 for falling, and 0 before the first change
  std::int64_t samples_ = 0;
};

/// Bins cycles by range and mean. Each bin holds its lower edge, and the last its upper edge too.
/// @param cycles The cycles to bin.
/// @param range_edges Two or more increasing edges of the rows, in the signal's unit.
/// @param mean_edges Two or more increasing edges of the columns, in the signal's unit.
/// @return The number of cycles in each bin, row after row.
/// @throws InputError If the edges are unsound, or a cycle lies outside them.
std::vector<double> range_mean_matrix(std::span<const Cycle> cycles, std::span<const double> range_edges,
                                      std::span<const double> mean_edges);

}  // namespace windtwin::fatigue
