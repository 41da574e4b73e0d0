// Rainflow counting that keeps every cycle: each reversal goes straight to the stack of stack.hpp.

#include "windtwin/fatigue/cycles.hpp"

#include "fatigue/stack.hpp"

namespace windtwin::fatigue {
namespace {

template <class Reversal>
void record(std::vector<Cycle>& cycles, const Reversal& a, const Reversal& b, double count,
            const CountingOptions& options) {
  const double range = counted_range(a.value, b.value, options);
  if (!(range > 0.0)) return;
  cycles.push_back({.range = range,
                    .mean = 0.5 * (a.value + b.value),
                    .count = count,
                    .start = a.sample,
                    .end = b.sample});
}

/// With half cycles, the list is ASTM E1049's own, ties included.
Ties ties_of(const CountingOptions& options) {
  return options.residue == Residue::kHalf ? Ties::kStayOpen : Ties::kClose;
}

std::size_t bin_of(std::span<const double> edges, double value) {
  require(value >= edges.front() && value <= edges.back(), "a cycle lies outside the matrix's edges");
  const auto upper_edge = std::upper_bound(edges.begin(), edges.end() - 1, value);
  return static_cast<std::size_t>(upper_edge - edges.begin()) - 1;
}

}  // namespace

CycleCounter::CycleCounter(const CountingOptions& options) : options_(options) { check(options); }

template <class T>
std::vector<Cycle> CycleCounter::scan(Signal<T> samples) {
  require_finite_samples(samples, samples_);
  std::vector<Cycle> cycles;
  const auto close = [&](const Reversal& a, const Reversal& b) {
    record(cycles, a, b, kWholeCycle, options_);
  };
  for (std::size_t i = 0; i < samples.size; ++i, ++samples_) {
    const double value = samples[i];
    if (samples_ == 0) {
      stack_.push_back({value, 0});
    } else if (value != last_) {
      const int direction = value > last_ ? 1 : -1;
      const bool turned = direction == -direction_;
      if (turned) push(stack_, {last_, samples_ - 1}, ties_of(options_), close);
      direction_ = direction;
    }
    last_ = value;
  }
  return cycles;
}

std::vector<Cycle> CycleCounter::add(Signal<double> samples) { return scan(samples); }
std::vector<Cycle> CycleCounter::add(Signal<float> samples) { return scan(samples); }

std::vector<Cycle> CycleCounter::rest() const {
  std::vector<Cycle> cycles;
  if (direction_ == 0) return cycles;
  // The last sample ends the last range, and so acts as a reversal.
  std::vector<Reversal> open = stack_;
  push(open, {last_, samples_ - 1}, ties_of(options_),
       [&](const Reversal& a, const Reversal& b) { record(cycles, a, b, kWholeCycle, options_); });
  const double count = residue_count(options_.residue);
  count_residue(open, options_.residue,
                [&](const Reversal& a, const Reversal& b) { record(cycles, a, b, count, options_); });
  return cycles;
}

std::vector<double> range_mean_matrix(std::span<const Cycle> cycles, std::span<const double> range_edges,
                                      std::span<const double> mean_edges) {
  require(range_edges.size() >= 2 && mean_edges.size() >= 2, "a matrix needs at least two edges each way");
  require_increasing(range_edges, "the range's edges");
  require_increasing(mean_edges, "the mean's edges");
  const std::size_t columns = mean_edges.size() - 1;
  std::vector<double> counts((range_edges.size() - 1) * columns, 0.0);
  for (const Cycle& cycle : cycles) {
    const std::size_t row = bin_of(range_edges, cycle.range);
    const std::size_t column = bin_of(mean_edges, cycle.mean);
    counts[row * columns + column] += cycle.count;
  }
  return counts;
}

}  // namespace windtwin::fatigue
