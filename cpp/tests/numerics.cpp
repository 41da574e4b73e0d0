#include <array>
#include <numeric>
#include <random>

#include "check.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/lbfgsb.hpp"
#include "windtwin/numerics/root.hpp"
#include "windtwin/numerics/smoothing.hpp"

namespace windtwin::test {
namespace numerics_tests {

using namespace numerics;

const Case tasks("every task runs once, and the first failure is the one reported", [] {
  for (const int threads : {1, 2, 7}) {
    std::vector<int> runs(1001, 0);
    parallel_for(runs.size(), threads, [&](std::size_t i) { ++runs[i]; });
    check(runs == std::vector<int>(1001, 1));
    check_refused([&] {
      parallel_for(100, threads, [](std::size_t i) {
        require(i != 3, "first");
        if (i > 3) throw std::logic_error("later");
      });
    });
  }
});

const Case roots("a bracketed root is found for smooth, flat and broken functions", [] {
  const auto solve = [](const auto& f) { return bracketed_root(f, {0.0, f(0.0)}, {2.0, f(2.0)}, 1e-12); };
  check_near(solve([](double x) { return x * x - 2.0; }), std::sqrt(2.0), 1e-11);
  check_near(solve([](double x) { return std::pow(x - 0.3, 9.0); }), 0.3, 1e-11);
  check_near(solve([](double x) { return x < 1.7 ? 5.0 : -1.0; }), 1.7, 1e-11);
});

const Case bounded("L-BFGS-B stops on a bound of Rosenbrock's valley", [] {
  const auto valley = [](std::span<const double> x, std::span<double> g) {
    g[1] = 200.0 * (x[1] - x[0] * x[0]);
    g[0] = -2.0 * x[0] * g[1] - 2.0 * (1.0 - x[0]);
    return 100.0 * square(x[1] - x[0] * x[0]) + square(1.0 - x[0]);
  };
  const std::array start{-1.2, 1.0};
  const std::array lower{-HUGE_VAL, -HUGE_VAL};
  const Minimum held = minimize_lbfgsb(valley, start, lower, std::array{0.5, HUGE_VAL});
  check(held.converged && held.x[0] == 0.5);
  check_near(held.x[1], 0.25, 1e-6);
  check_refused([&] { minimize_lbfgsb(valley, start, start, lower); });
});

const Case smoothing("smoothing removes noise and bridges gaps", [] {
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed)
  std::vector<double> values(80);
  std::vector<double> sigma(80, 0.058);  // that of even noise 0.2 wide
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double noise = 0.2 * (random() / 4294967296.0 - 0.5);
    values[i] = std::sin(0.05 * i) + noise;
  }
  values[40] = NAN;
  sigma[40] = HUGE_VAL;
  const Smoothed smoothed = smooth(values, sigma);
  for (std::size_t i = 0; i < values.size(); ++i) {
    check_near(smoothed.value[i], std::sin(0.05 * i), 3.0 * smoothed.sigma[i]);
  }
  check(smoothed.sigma[40] < 0.03);
});

const Case monotonic("a monotonic fit pools by weight", [] {
  check(non_increasing(std::array{5.0, 1.0, 4.0, 0.0}, std::array{1.0, 1.0, 2.0, 1.0}) ==
        std::vector{5.0, 3.0, 3.0, 0.0});
});

}  // namespace numerics_tests
}  // namespace windtwin::test
