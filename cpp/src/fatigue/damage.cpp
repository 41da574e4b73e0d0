// Reversals are gathered into batches of a fixed size, which is why the cutting of the signal cannot
// matter. Branch-free sweeps close most of a batch's cycles, and the stack takes the few that are left.

#include "windtwin/fatigue/damage.hpp"

#include <array>
#include <utility>

#include "fatigue/kernels.hpp"
#include "fatigue/stack.hpp"
#include "windtwin/core/parallel.hpp"

namespace windtwin::fatigue {
namespace {

constexpr std::size_t kBatch = 1024;  // reversals; the buffers below then fit the first-level cache
constexpr std::size_t kBlock = 1025;  // samples; the vector loop takes all but one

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
  for (const double m : exponents) require(m > 0.0 && m <= 100.0, "a Wöhler exponent must lie in (0, 100]");
}

template <class T>
void DamageCounter::scan(Signal<T> samples) {
  require(!broken_, "the counter met an error earlier, and holds only part of the signal");
  if (samples.size == 0) return;
  broken_ = true;
  require_finite_samples(Signal<T>(samples.data, 1), samples_);
  std::array<double, kBatch + kBlock + kSlack> reversals;
  std::ranges::copy(pending_, reversals.begin());
  std::size_t count = pending_.size();

  // The signal is taken to start on a fall. If it rises instead, its first sample is found once more, and
  // a range of zero leads the residue.
  const std::array<double, 2> seam{last_, samples[0]};
  if (samples_ == 0) {
    reversals[count++] = samples[0];
  } else {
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
    const T* block = samples.stride == 1 ? samples.data + first : gathered.data();
    for (std::size_t i = 0; samples.stride != 1 && i <= steps; ++i) gathered[i] = samples[first + i];
    const Turns turns = find_turns(block, steps, rising_, &reversals[count]);
    if (!turns.finite)
      require_finite_samples(Signal<T>(block, steps + 1), samples_ + static_cast<std::int64_t>(first));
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
  std::array<std::array<double, kBatch + kSlack>, 2> spare;
  std::array<double, kBatch + kSlack> ranges;
  std::size_t closed = 0;
  const double* left = reversals;
  // Sweeps go on while they pay. Goodman's correction needs each cycle's mean, which they do not keep.
  for (bool pays = std::isinf(options_.goodman_ultimate); pays && count >= 12;) {
    double* kept = spare[left == spare[0].data() ? 1 : 0].data();
    const std::size_t pairs = sweep_cycles(left, count, kept, &ranges[closed]);
    closed += pairs;
    count -= 2 * pairs;
    pays = 32 * pairs > count;
    left = kept;
  }
  const auto close = [&](double a, double b) {
    if (closed == kBatch) accumulate(ranges.data(), std::exchange(closed, 0), 1.0);
    ranges[closed++] = counted_range(a, b, options_);
  };
  for (std::size_t i = 0; i < count; ++i) push(stack_, left[i], true, close);
  accumulate(ranges.data(), closed, 1.0);
}

/// `ranges` needs room for kLanes more.
void DamageCounter::accumulate(double* ranges, std::size_t count, double weight) {
  std::fill_n(ranges + count, kLanes, 0.0);
  count = (count + kLanes - 1) / kLanes * kLanes;
  if (const double peak = largest(ranges, count); peak > scale_) {
    const double scale = std::ldexp(1.0, std::max(std::ilogb(peak) + 1, -1000));
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] *= std::pow(scale_ / scale, exponents_[k]);
    scale_ = scale;
  }
  if (scale_ == 0.0) return;
  // Ranges that Goodman's correction has scaled were gated before it.
  const double gate = std::isinf(options_.goodman_ultimate) ? options_.gate : 0.0;
  for (std::size_t k = 0; k < sums_.size(); ++k)
    sums_[k] += weight * sum_powers(ranges, count, gate, 1.0 / scale_, exponents_[k]);
}

std::vector<double> DamageCounter::equivalent_loads(double n_eq) const {
  require(!broken_, "the counter met an error earlier, and holds only part of the signal");
  require(n_eq > 0.0 && std::isfinite(n_eq), "the number of equivalent cycles must be positive");
  require(samples_ > 0, "the signal has no samples");
  DamageCounter ended = *this;
  ended.pending_.push_back(last_);
  ended.reduce(ended.pending_.data(), ended.pending_.size());

  // A level step at either end leaves a range of zero, which would hide the reversal before it.
  std::vector<double> open;
  std::vector<double> ranges;
  ended.stack_.erase(std::ranges::unique(ended.stack_).begin(), ended.stack_.end());
  for (const double value : ended.stack_) {
    push(open, value, true, [&](double a, double b) { ranges.push_back(counted_range(a, b, options_)); });
  }
  const auto flush = [&](double weight) {
    ranges.resize(ranges.size() + kLanes);
    ended.accumulate(ranges.data(), ranges.size() - kLanes, weight);
    ranges.clear();
  };
  flush(1.0);
  count_residue(open, options_.residue,
                [&](double a, double b, double) { ranges.push_back(counted_range(a, b, options_)); });
  flush(options_.residue == Residue::kHalf ? 0.5 : 1.0);

  std::vector<double> loads;
  for (std::size_t k = 0; k < sums_.size(); ++k)
    loads.push_back(ended.scale_ * std::pow(ended.sums_[k] / n_eq, 1.0 / exponents_[k]));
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
