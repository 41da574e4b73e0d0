#include <algorithm>
#include <array>
#include <random>

#include "check.hpp"
#include "windtwin/fatigue/cycles.hpp"
#include "windtwin/fatigue/damage.hpp"

namespace windtwin::test {
namespace {

using namespace fatigue;

/// Noise, a walk or a beat, on so few levels that plateaus and ties abound.
std::vector<double> awkward(std::mt19937& random, std::size_t size) {
  const auto kind = random() % 3;
  std::vector<double> x(size);
  for (std::size_t i = 0; i < size; ++i) {
    const double draw = static_cast<double>(random() % 5) - 2.0;
    const double beat = std::round(40.0 * std::sin(0.3 * i) * std::sin(0.002 * i));
    x[i] = kind == 0 ? draw : (kind == 1 ? draw + (i > 0 ? x[i - 1] : 0.0) : beat);
  }
  return x;
}

const Case astm("ASTM E1049's example", [] {
  const std::array<double, 9> x{-2, 1, -3, 5, -1, 3, -4, 4, -2};
  DamageCounter counter(std::array{1.0, 2.0});
  counter.add(Signal<double>(x));
  const auto loads = counter.equivalent_loads(1.0);
  check_near(loads[0], 1.5 + 6.0 + 3.0 + 8.0 + 4.5, 1e-12);
  check_near(loads[1] * loads[1], 4.5 + 24.0 + 18.0 + 64.0 + 40.5, 1e-11);
});

const Case agree("sweeps agree with the plain stack at every size, and pieces with the whole", [] {
  std::mt19937 random(7);  // NOLINT(bugprone-random-generator-seed)
  for (std::size_t size = 1; size < 30000; size += 1 + size / 20) {
    const auto x = awkward(random, size);
    const CountingOptions options{.residue = static_cast<Residue>(size % 4),
                                  .gate = static_cast<double>(size % 3)};
    CycleCounter plain(options);
    double sum = 0.0;
    for (const auto& cycles : {plain.add(Signal<double>(x)), plain.rest()}) {
      for (const Cycle& c : cycles) sum += c.count * std::pow(c.range, 3.0);
    }
    const std::array m{3.0};
    const std::array whole{Signal<double>(x)};
    const double load = equivalent_loads(whole, m, 1.0, options)[0];
    check_near(load, std::cbrt(sum), 1e-12 * load);

    const std::vector<float> single(x.begin(), x.end());
    DamageCounter pieces(m, options);
    for (std::size_t at = 0, count = 0; at < size; at += count) {
      count = std::min<std::size_t>(random() % (2 + size / 3), size - at);
      pieces.add(Signal<float>(single.data() + at, count));
    }
    check(pieces.equivalent_loads(1.0)[0] == load);
  }
});

const Case faults("a bad sample is found wherever it lies", [] {
  for (const double bad : {double{NAN}, HUGE_VAL, -HUGE_VAL}) {
    for (std::size_t at = 0; at < 1200; ++at) {
      std::vector<double> x(1200);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] = -static_cast<double>(i);
      x[at] = bad;
      DamageCounter counter(std::array{4.0});
      check_refused([&] { counter.add(Signal<double>(x)); });
      check_refused([&] { (void)counter.equivalent_loads(1.0); });
    }
  }
});

}  // namespace
}  // namespace windtwin::test
