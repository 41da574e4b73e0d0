#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "windtwin/core/signal.hpp"
#include "windtwin/fatigue/options.hpp"

namespace windtwin::fatigue {

struct Cycle {
  double range;  ///< from valley to peak, after any Goodman correction
  double mean;
  double count;        ///< 1 or ½
  std::int64_t start;  ///< the samples of its two reversals; of a plateau, the last
  std::int64_t end;
};

/// Rainflow counting after ASTM E1049, exact and unbinned, of a signal given in any number of pieces.
class CycleCounter {
 public:
  explicit CycleCounter(const CountingOptions& options = {});

  /// The cycles that these samples close. A sample that is not finite throws InputError and changes nothing.
  std::vector<Cycle> add(Signal<double> samples);
  std::vector<Cycle> add(Signal<float> samples);

  /// The cycles that are left if the signal ends here. Counting may go on afterwards.
  [[nodiscard]] std::vector<Cycle> rest() const;

 private:
  struct Reversal {
    double value;
    std::int64_t sample;
  };
  template <class T>
  std::vector<Cycle> scan(Signal<T> samples);

  CountingOptions options_;
  std::vector<Reversal> stack_;
  double last_ = 0.0;
  int direction_ = 0;
  std::int64_t samples_ = 0;
};

/// Counts by range (rows) and mean (columns), row after row. Each bin holds its lower edge, and the last
/// its upper edge too. Throws InputError for a cycle outside the edges.
std::vector<double> range_mean_matrix(std::span<const Cycle> cycles, std::span<const double> range_edges,
                                      std::span<const double> mean_edges);

}  // namespace windtwin::fatigue
