#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "windtwin/core/signal.hpp"
#include "windtwin/fatigue/options.hpp"

namespace windtwin::fatigue {

/// Damage equivalent loads by exact rainflow counting, for several Wöhler exponents in one pass.
///
/// No cycle is stored. The residue is carried from one `add` to the next, and the result has the same
/// bits however the signal is cut.
class DamageCounter {
 public:
  explicit DamageCounter(std::span<const double> exponents, const CountingOptions& options = {});

  /// A sample that is not finite throws InputError with its number. After any error in `add`, the counter
  /// refuses further use, because it holds only part of the signal.
  void add(Signal<double> samples);
  void add(Signal<float> samples);

  /// (Σ count · rangeᵐ / n_eq)^(1/m) for each exponent, if the signal ends here. Counting may go on.
  [[nodiscard]] std::vector<double> equivalent_loads(double n_eq) const;

  [[nodiscard]] std::int64_t samples() const { return samples_; }

 private:
  template <class T>
  void scan(Signal<T> samples);
  void reduce(const double* reversals, std::size_t count);
  void accumulate(double* ranges, std::size_t count, double weight);

  CountingOptions options_;
  std::vector<double> exponents_;
  std::vector<double> sums_;  // of (range / scale_)ᵐ, which neither overflows nor vanishes
  double scale_ = 0.0;
  std::vector<double> pending_;  // reversals that wait for a full batch
  std::vector<double> stack_;
  double last_ = 0.0;
  bool rising_ = false;
  bool broken_ = false;
  std::int64_t samples_ = 0;
};

/// The equivalent loads of many channels: for each channel in turn, one for each exponent.
std::vector<double> equivalent_loads(std::span<const Signal<double>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options = {}, int threads = 0);
std::vector<double> equivalent_loads(std::span<const Signal<float>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options = {}, int threads = 0);

}  // namespace windtwin::fatigue
