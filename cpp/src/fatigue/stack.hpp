#pragma once

// The rules of rainflow counting, for any kind of reversal that has a `value` or is one.

#include <algorithm>
#include <cmath>
#include <string>
#include <type_traits>
#include <vector>

#include "windtwin/core/error.hpp"
#include "windtwin/core/signal.hpp"
#include "windtwin/fatigue/options.hpp"

namespace windtwin::fatigue {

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

template <class T>
void require_finite_samples(Signal<T> samples, std::int64_t first_number) {
  for (std::size_t i = 0; i < samples.size; ++i) {
    if (std::abs(double{samples[i]}) < 1e300) continue;
    throw InputError("sample " + std::to_string(first_number + static_cast<std::int64_t>(i)) + " is " +
                     (std::isnan(samples[i]) ? "NaN" : "infinite"));
  }
}

/// The range between two reversals as it counts: zero below the gate, else with Goodman's correction.
inline double counted_range(double a, double b, const CountingOptions& options) {
  const double range = std::abs(a - b);
  if (range < options.gate) return 0.0;
  if (std::isinf(options.goodman_ultimate)) return range;
  const double margin = options.goodman_ultimate - std::abs(0.5 * (a + b));
  require(margin > 0.0, "a cycle's mean reaches Goodman's ultimate load");
  return range * (options.goodman_ultimate - std::abs(options.goodman_mean)) / margin;
}

/// Adds a reversal and calls `close(a, b)` for each cycle that it closes (the four-point rule).
///
/// With `ties_close` off, a range equal to the one before stays open, as in ASTM E1049's own rule: two
/// half cycles in place of a whole one.
template <class Point, class Close>
void push(std::vector<Point>& stack, const Point& point, bool ties_close, const Close& close) {
  std::size_t n = stack.size();
  for (; n >= 3; n -= 2) {
    const double inner = std::abs(value_of(stack[n - 1]) - value_of(stack[n - 2]));
    if (std::abs(value_of(point) - value_of(stack[n - 1])) < inner) break;
    const double before = std::abs(value_of(stack[n - 2]) - value_of(stack[n - 3]));
    if (before < inner || (before == inner && !ties_close)) break;
    close(stack[n - 2], stack[n - 1]);
    stack.pop_back();
    stack.pop_back();
  }
  stack.push_back(point);
}

/// Calls `emit(a, b, count)` for what the policy makes of the open reversals.
template <class Point, class Emit>
void count_residue(const std::vector<Point>& open, Residue policy, const Emit& emit) {
  if (policy == Residue::kIgnore || open.size() < 2) return;
  if (policy != Residue::kRepeat) {
    for (std::size_t i = 1; i < open.size(); ++i)
      emit(open[i - 1], open[i], policy == Residue::kHalf ? 0.5 : 1.0);
    return;
  }
  // From its highest peak round to that peak again, a repeating signal closes every range.
  const auto peak =
      static_cast<std::size_t>(std::ranges::max_element(open, {}, value_of<Point>) - open.begin());
  std::vector<Point> loop{open[peak]};
  for (std::size_t k = 1; k <= open.size(); ++k) {
    const Point& next = open[(peak + k) % open.size()];
    const bool rising = loop.size() % 2 == 0;  // the direction from the last reversal that makes it one
    const double last = value_of(loop.back());
    if (rising ? value_of(next) > last : value_of(next) < last) {
      loop.push_back(next);
    } else {
      loop.back() = next;
    }
  }
  std::vector<Point> stack;
  for (const Point& point : loop)
    push(stack, point, true, [&](const Point& a, const Point& b) { emit(a, b, 1.0); });
  if (stack.size() >= 3) emit(stack[0], stack[1], 1.0);
}

}  // namespace windtwin::fatigue
