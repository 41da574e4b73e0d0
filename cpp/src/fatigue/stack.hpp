#pragma once

// The rules of rainflow counting, for any kind of reversal that has a `value` or is one.
//
// By the four-point rule, of four successive reversals A, B, C and D, the pair B and C is a closed cycle if
// |B − C| is at most |A − B| and at most |C − D|. That pair is taken out, and the rule is tried again. The
// reversals that stay on the stack to the end are the residue.

#include <algorithm>
#include <cmath>
#include <string>
#include <type_traits>
#include <vector>

#include "fatigue/kernels.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/signal.hpp"
#include "windtwin/fatigue/options.hpp"

namespace windtwin::fatigue {

inline constexpr double kWholeCycle = 1.0;
inline constexpr double kHalfCycle = 0.5;

/// What a range does that equals the one before it.
enum class Ties : std::uint8_t {
  kClose,
  kStayOpen,  ///< as in ASTM E1049's own rule: two half cycles in place of a whole one
};

template <class Point>
double value_of(const Point& point) {
  if constexpr (std::is_arithmetic_v<Point>) {
    return point;
  } else {
    return point.value;
  }
}

inline void check(const CountingOptions& options) {
  require(options.gate >= 0.0, "the gate must not be negative");
  require(options.goodman_ultimate > std::abs(options.goodman_mean),
          "Goodman's ultimate load must exceed the size of its reference mean");
}

/// `first_number` is that of the first of these samples in the whole signal, for the message.
template <class T>
void require_finite_samples(Signal<T> samples, std::int64_t first_number) {
  for (std::size_t i = 0; i < samples.size; ++i) {
    if (std::abs(double{samples[i]}) < kLargestSample) continue;
    const std::int64_t number = first_number + static_cast<std::int64_t>(i);
    const char* fault = std::isnan(samples[i]) ? "NaN" : "infinite";
    throw InputError("sample " + std::to_string(number) + " is " + fault);
  }
}

inline bool uses_goodman(const CountingOptions& options) { return !std::isinf(options.goodman_ultimate); }

/// The range between two reversals as it counts: zero below the gate, else with Goodman's correction.
inline double counted_range(double a, double b, const CountingOptions& options) {
  const double range = std::abs(a - b);
  if (range < options.gate) return 0.0;
  if (!uses_goodman(options)) return range;
  const double margin = options.goodman_ultimate - std::abs(0.5 * (a + b));
  require(margin > 0.0, "a cycle's mean reaches Goodman's ultimate load");
  return range * (options.goodman_ultimate - std::abs(options.goodman_mean)) / margin;
}

/// Adds a reversal, and calls `close(a, b)` for each cycle that it closes.
template <class Point, class Close>
void push(std::vector<Point>& stack, const Point& point, Ties ties, const Close& close) {
  for (std::size_t n = stack.size(); n >= 3; n -= 2) {
    const double inner = std::abs(value_of(stack[n - 1]) - value_of(stack[n - 2]));
    const double after = std::abs(value_of(point) - value_of(stack[n - 1]));
    if (after < inner) break;
    const double before = std::abs(value_of(stack[n - 2]) - value_of(stack[n - 3]));
    if (before < inner || (before == inner && ties == Ties::kStayOpen)) break;
    close(stack[n - 2], stack[n - 1]);
    stack.pop_back();
    stack.pop_back();
  }
  stack.push_back(point);
}

/// The reversals of a residue that repeats, from its highest peak round to that peak again. Where its end
/// meets its start, some points no longer turn, and are left out.
template <class Point>
std::vector<Point> repeated_from_peak(const std::vector<Point>& open) {
  const auto highest = std::ranges::max_element(open, {}, value_of<Point>);
  const auto peak = static_cast<std::size_t>(highest - open.begin());
  std::vector<Point> loop{open[peak]};
  for (std::size_t k = 1; k <= open.size(); ++k) {
    const Point& next = open[(peak + k) % open.size()];
    const bool at_valley = loop.size() % 2 == 0;
    const double last = value_of(loop.back());
    const bool turns = at_valley ? value_of(next) > last : value_of(next) < last;
    if (turns) {
      loop.push_back(next);
    } else {
      loop.back() = next;
    }
  }
  return loop;
}

/// How many cycles each range of the residue counts for.
inline double residue_count(Residue policy) { return policy == Residue::kHalf ? kHalfCycle : kWholeCycle; }

/// Calls `emit(a, b)` for each range that the policy makes of the open reversals.
template <class Point, class Emit>
void count_residue(const std::vector<Point>& open, Residue policy, const Emit& emit) {
  if (policy == Residue::kIgnore || open.size() < 2) return;
  if (policy != Residue::kRepeat) {
    for (std::size_t i = 1; i < open.size(); ++i) emit(open[i - 1], open[i]);
    return;
  }
  std::vector<Point> stack;
  for (const Point& point : repeated_from_peak(open)) push(stack, point, Ties::kClose, emit);
  // What is left is the largest cycle: the peak, the lowest valley, and the peak again.
  if (stack.size() >= 3) emit(stack[0], stack[1]);
}

}  // namespace windtwin::fatigue
