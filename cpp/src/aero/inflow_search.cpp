// The root of each element's residual: by secant steps, which mostly settle in two or three, and else within
// a bracket, which cannot fail. The elements step in turn, so that the processor works on several at once,
// where one alone would keep it waiting.

#include "aero/inflow_search.hpp"

#include <algorithm>
#include <optional>

#include "windtwin/numerics/root.hpp"

namespace windtwin::aero {
namespace {

constexpr double kAngleTolerance = 1e-6;  // rad, on the inflow angle
constexpr double kLeastShrinking = 0.7;   // a secant step must be under this share of the one before
constexpr double kLikelyShare = 0.4;      // a turbine slows the wind, but seldom below this of the free angle
constexpr double kLeastRange = 0.01;      // rad, so that no range is empty

struct AngleRange {
  double from;
  double to;
};

/// The root in the first of Ning's three ranges that brackets one. His first is cut in three.
std::optional<double> bracketed_angle(const Element& element, double free_angle) {
  const auto residual = [&](double phi) { return element.at(phi).residual; };
  const double split = std::clamp(free_angle, kLeastRange, 0.5 * kPi - kLeastRange);
  const std::array<AngleRange, 5> ranges{{
      {kLikelyShare * split, split},            // a turbine
      {split, 0.5 * kPi},                       // a propeller
      {kSingularMargin, kLikelyShare * split},  // a heavily loaded turbine
      {-0.25 * kPi, -kSingularMargin},          // the propeller brake
      {0.5 * kPi, kPi - kSingularMargin},       // a swirl that outruns the blade
  }};
  for (const AngleRange& range : ranges) {
    const numerics::Sample low{range.from, residual(range.from)};
    const numerics::Sample high{range.to, residual(range.to)};
    if (low.f < 0.0 && high.f >= 0.0) return numerics::bracketed_root(residual, low, high, kAngleTolerance);
  }
  return std::nullopt;
}

void solve_in_bracket(InflowSearch& search) {
  const auto root = bracketed_angle(search.element, search.free_angle);
  search.angle = root.value_or(search.free_angle);
  search.slope = kTypicalSlope;
  search.state = root ? search.element.at(*root) : Element::State{};
}

/// Finds the residuals at the present angles, and their slopes from the last step.
void evaluate(const std::vector<InflowSearch*>& open) {
  for (InflowSearch* search : open) Element::turn(search->angle, search->terms);
  for (InflowSearch* search : open) search->element.look_up(search->angle, search->terms);
  for (InflowSearch* search : open) {
    const double before = search->state.residual;
    search->state = search->element.balance(search->angle, search->terms);
    if (search->step != 0.0) search->slope = (search->state.residual - before) / search->step;
  }
}

/// Whether a step is shorter than the last, and stays in the first quadrant.
bool is_converging(const InflowSearch& search, double step) {
  const bool shrinks = search.step == 0.0 || std::abs(step) < kLeastShrinking * std::abs(search.step);
  const double angle = search.angle + step;
  return shrinks && angle > kSingularMargin && angle < 0.5 * kPi;
}

/// Takes one step in each search, and drops those that are finished.
void take_steps(std::vector<InflowSearch*>& open) {
  std::size_t kept = 0;
  for (InflowSearch* search : open) {
    const double step = -search->state.residual / search->slope;
    const bool settled = std::abs(step) < kAngleTolerance;
    const bool converging = is_converging(*search, step);
    if (!(search->slope > 0.0) || (!converging && !settled)) {
      solve_in_bracket(*search);
      continue;
    }
    search->step = step;
    search->angle += step;
    // Whether a search has settled cannot be predicted, so it is kept without a branch.
    open[kept] = search;
    kept += static_cast<std::size_t>(!settled);
  }
  open.resize(kept);
}

}  // namespace

void solve_inflow(std::span<InflowSearch> searches) {
  std::vector<InflowSearch*> open;
  open.reserve(searches.size());
  for (InflowSearch& search : searches) {
    if (search.induces) open.push_back(&search);
  }
  while (!open.empty()) {
    evaluate(open);
    take_steps(open);
  }
}

}  // namespace windtwin::aero
