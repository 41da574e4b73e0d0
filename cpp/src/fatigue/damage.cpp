// Damage equivalent loads, (Σ count · rangeᵐ / n_eq)^(1/m), without a list of cycles.
//
// Reversals are gathered into batches of a fixed size, which is why the cutting of the signal cannot
// matter. Branch-free sweeps close most of a batch's cycles, and the stack takes the few that are left.

#include "windtwin/fatigue/damage.hpp"

#include <array>

#include "fatigue/kernels.hpp"
#include "fatigue/stack.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::fatigue {
namespace {

constexpr std::size_t kBatch = 1024;  // reversals; the buffers below then fit the first-level cache
constexpr std::size_t kBlock = 1025;  // samples; the vector loop takes all but one

// A sweep costs as much as the stack takes for a few reversals. These two limits are a matter of speed.
constexpr std::size_t kFewestToSweep = 12;     // reversals
constexpr std::size_t kMostLeftPerCycle = 32;  // reversals left for each cycle closed, if it is to go on

constexpr double kLargestExponent = 100.0;  // far above any material's
constexpr int kLeastScaleExponent = -1000;  // of two, so that the scale's reciprocal is finite

constexpr const char* kBrokenCounter = "the counter met an error earlier, and holds only part of the signal";

/// Samples `first` to `first + steps`, side by side: where they are, or else copied to `room`.
template <class T>
const T* contiguous(Signal<T> samples, std::size_t first, std::size_t steps, T* room) {
  if (samples.stride == 1) return samples.data + first;
  for (std::size_t i = 0; i <= steps; ++i) room[i] = samples[first + i];
  return room;
}

template <class T>
std::vector<double> each_channel(std::span<const Signal<T>> channels, std::span<const double> exponents,
                                 double n_eq, const CountingOptions& options, int threads) {
  std::vector<double> loads(channels.size() * exponents.size());
  parallel_for(channels.size(), threads, [&](std::size_t k) {
    DamageCounter counter(exponents, options);
    try {
      counter.add(channels[k]);
    } catch (const InputError& error) {
      if (channels.size() == 1) throw;
      throw InputError("channel " + std::to_string(k) + ": " + error.what());
    }
    std::ranges::copy(counter.equivalent_loads(n_eq), &loads[k * exponents.size()]);
  });
  return loads;
}

}  // namespace

DamageCounter::DamageCounter(std::span<const double> exponents, const CountingOptions& options)
    : options_(options), exponents_(exponents.begin(), exponents.end()), sums_(exponents.size(), 0.0) {
  check(options);
  require(!exponents.empty(), "at least one Wöhler exponent is needed");
  for (const double m : exponents) {
    require(m > 0.0 && m <= kLargestExponent, "a Wöhler exponent must lie in (0, 100]");
  }
}

template <class T>
void DamageCounter::scan(Signal<T> samples) {
  require(!broken_, kBrokenCounter);
  if (samples.size == 0) return;
  broken_ = true;  // until the end is reached without an exception
  require_finite_samples(Signal<T>(samples.data, 1), samples_);
  std::array<double, kBatch + kBlock + kSlack> reversals;
  std::ranges::copy(pending_, reversals.begin());
  std::size_t count = pending_.size();

  // The signal is taken to start on a fall. If it rises instead, its first sample is found once more, and
  // a range of zero leads the residue.
  if (samples_ == 0) {
    reversals[count++] = samples[0];
  } else {
    const std::array<double, 2> seam{last_, samples[0]};
    const Turns turns = find_turns(seam.data(), 1, rising_, &reversals[count]);
    count += turns.count;
    rising_ = turns.rising;
  }
  std::array<T, kBlock + 1> gathered;
  for (std::size_t first = 0;; first += kBlock) {
    while (count >= kBatch) {
      reduce(reversals.data(), kBatch);
      count -= kBatch;
      std::copy_n(&reversals[kBatch], count, reversals.begin());
    }
    if (first + 1 >= samples.size) break;
    const std::size_t steps = std::min(kBlock, samples.size - 1 - first);
    const T* block = contiguous(samples, first, steps, gathered.data());
    const Turns turns = find_turns(block, steps, rising_, &reversals[count]);
    if (!turns.finite) {
      require_finite_samples(Signal<T>(block, steps + 1), samples_ + static_cast<std::int64_t>(first));
    }
    count += turns.count;
    rising_ = turns.rising;
  }
  pending_.assign(reversals.data(), reversals.data() + count);
  last_ = samples[samples.size - 1];
  samples_ += static_cast<std::int64_t>(samples.size);
  broken_ = false;
}

void DamageCounter::add(Signal<double> samples) { scan(samples); }
void DamageCounter::add(Signal<float> samples) { scan(samples); }

/// Counts up to a batch of reversals.
void DamageCounter::reduce(const double* reversals, std::size_t count) {
  std::array<std::array<double, kBatch + kSlack>, 2> spare;  // each sweep reads one and writes the other
  std::array<double, kBatch + kSlack> ranges;
  std::size_t closed = 0;
  const double* left = reversals;
  // Sweeps go on while they pay. Goodman's correction needs each cycle's mean, which they do not keep.
  bool pays = !uses_goodman(options_);
  while (pays && count >= kFewestToSweep) {
    double* kept = spare[left == spare[0].data() ? 1 : 0].data();
    const std::size_t pairs = sweep_cycles(left, count, kept, &ranges[closed]);
    closed += pairs;
    count -= 2 * pairs;
    pays = kMostLeftPerCycle * pairs > count;
    left = kept;
  }
  const auto close = [&](double a, double b) {
    if (closed == kBatch) {
      accumulate(ranges.data(), closed, kWholeCycle);
      closed = 0;
    }
    ranges[closed++] = counted_range(a, b, options_);
  };
  for (std::size_t i = 0; i < count; ++i) push(stack_, left[i], Ties::kClose, close);
  accumulate(ranges.data(), closed, kWholeCycle);
}

/// Adds `weight` cycles of each range to the sums. `ranges` needs room for kLanes more.
void DamageCounter::accumulate(double* ranges, std::size_t count, double weight) {
  std::fill_n(ranges + count, kLanes, 0.0);
  const std::size_t padded = (count + kLanes - 1) / kLanes * kLanes;
  const double peak = largest(ranges, padded);
  if (peak > scale_) {
    // Dividing by a power of two does not round.
    const double scale = std::ldexp(1.0, std::max(std::ilogb(peak) + 1, kLeastScaleExponent));
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] *= std::pow(scale_ / scale, exponents_[k]);
    scale_ = scale;
  }
  if (scale_ == 0.0) return;
  // Ranges that Goodman's correction has scaled were gated before it.
  const double gate = uses_goodman(options_) ? 0.0 : options_.gate;
  for (std::size_t k = 0; k < sums_.size(); ++k) {
    sums_[k] += weight * sum_powers(ranges, padded, gate, 1.0 / scale_, exponents_[k]);
  }
}

/// Ends the signal: counts the reversals that wait, and then the residue.
void DamageCounter::finish() {
  pending_.push_back(last_);
  reduce(pending_.data(), pending_.size());

  std::vector<double> ranges;
  const auto keep = [&](double a, double b) { ranges.push_back(counted_range(a, b, options_)); };
  const auto flush = [&](double weight) {
    const std::size_t count = ranges.size();
    ranges.resize(count + kLanes);
    accumulate(ranges.data(), count, weight);
    ranges.clear();
  };

  // A level step at either end leaves a range of zero, which would hide the reversal before it.
  stack_.erase(std::unique(stack_.begin(), stack_.end()), stack_.end());
  std::vector<double> open;
  for (const double value : stack_) push(open, value, Ties::kClose, keep);
  flush(kWholeCycle);
  count_residue(open, options_.residue, keep);
  flush(residue_count(options_.residue));
}

std::vector<double> DamageCounter::equivalent_loads(double n_eq) const {
  require(!broken_, kBrokenCounter);
  require(n_eq > 0.0 && std::isfinite(n_eq), "the number of equivalent cycles must be positive");
  require(samples_ > 0, "the signal has no samples");
  DamageCounter ended = *this;
  ended.finish();
  std::vector<double> loads;
  for (std::size_t k = 0; k < sums_.size(); ++k) {
    loads.push_back(ended.scale_ * std::pow(ended.sums_[k] / n_eq, 1.0 / exponents_[k]));
  }
  return loads;
}

std::vector<double> equivalent_loads(std::span<const Signal<double>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options, int threads) {
  return each_channel(channels, exponents, n_eq, options, threads);
}

std::vector<double> equivalent_loads(std::span<const Signal<float>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options, int threads) {
  return each_channel(channels, exponents, n_eq, options, threads);
}

}  // namespace windtwin::fatigue
