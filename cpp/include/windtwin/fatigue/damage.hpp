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
  /// @param exponents One or more Wöhler exponents m, each in (0, 100].
  /// @param options The residue's policy, the gate and Goodman's correction.
  /// @throws InputError If an exponent or an option is outside its domain.
  explicit DamageCounter(std::span<const double> exponents, const CountingOptions& options = {});

  /// Counts the signal's next piece.
  /// @param samples The piece, in any unit. It is borrowed for the call.
  /// @throws InputError With the number of a sample that is not finite, or if a cycle's mean reaches
  ///   Goodman's ultimate load. The counter then refuses further use, as it holds only part of the signal.
  void add(Signal<double> samples);
  /// @overload
  void add(Signal<float> samples);

  /// Finds the loads if the signal ends here. Counting may go on afterwards.
  /// @param n_eq The number of equivalent cycles, positive. The duration in seconds gives 1 Hz loads.
  /// @return The range (Σ count · rangeᵐ / n_eq)^(1/m) for each exponent, in the signal's unit.
  /// @throws InputError If `n_eq` is not positive, there are no samples, `add` has failed, or a cycle's mean
  ///   reaches Goodman's ultimate load.
  [[nodiscard]] std::vector<double> equivalent_loads(double n_eq) const;

  /// @return How many samples have been added.
  [[nodiscard]] std::int64_t samples() const { return samples_; }

 private:
  template <class T>
  void scan(Signal<T> samples);
  void reduce(const double* reversals, std::size_t count);
  void accumulate(double* ranges, std::size_t count, double weight);
  void finish();

  CountingOptions options_;
  std::vector<double> exponents_;
  std::vector<double> sums_;     // of (range / scale_)ᵐ, which neither overflows nor vanishes
  double scale_ = 0.0;           // a power of two above the largest range so far
  std::vector<double> pending_;  // reversals that wait for a full batch
  std::vector<double> stack_;    // reversals that are still open
  double last_ = 0.0;            // the latest sample
  bool rising_ = false;          // whether the signal rose to it
  bool broken_ = false;          // whether an `add` has failed
  std::int64_t samples_ = 0;
};

/// The damage equivalent loads of many whole signals, each as a `DamageCounter` gives them.
/// @param channels The signals, each in any unit. They are borrowed for the call.
/// @param exponents One or more Wöhler exponents, each in (0, 100].
/// @param n_eq The number of equivalent cycles, positive.
/// @param options The residue's policy, the gate and Goodman's correction.
/// @param threads The most threads to use; 0 for every core.
/// @return For each channel in turn, a range for each exponent, in that channel's unit.
/// @throws InputError As `DamageCounter` does. With several channels, a bad sample's message names its own.
std::vector<double> equivalent_loads(std::span<const Signal<double>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options = {}, int threads = 0);
/// @overload
std::vector<double> equivalent_loads(std::span<const Signal<float>> channels,
                                     std::span<const double> exponents, double n_eq,
                                     const CountingOptions& options = {}, int threads = 0);

}  // namespace windtwin::fatigue
