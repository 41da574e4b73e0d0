// The optimiser is bound only so that the tests can compare it with SciPy's.

#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/numerics/lbfgsb.hpp"

namespace windtwin::bindings {
namespace {

/// `objective` returns a value and a gradient. The result is the lowest point, its value, and
/// the number of calls.
py::tuple minimise(const py::function& objective, const Array<double>& start, const Array<double>& lower,
                   const Array<double>& upper) {
  const auto call = [&](std::span<const double> x, std::span<double> gradient) {
    const py::object result = objective(to_numpy<double>({x.begin(), x.end()}));
    const auto [value, slope] = result.cast<std::pair<double, std::vector<double>>>();
    require(slope.size() == gradient.size(), "the gradient needs one value for each parameter");
    std::copy(slope.begin(), slope.end(), gradient.begin());
    return value;
  };
  const numerics::Minimum minimum = numerics::minimize_lbfgsb(call, view(start), view(lower), view(upper));
  return py::make_tuple(to_numpy(minimum.x), minimum.value, minimum.evaluations);
}

}  // namespace

void bind_numerics(py::module_& m) {
  m.def("minimize_lbfgsb", &minimise, "objective"_a, "start"_a, "lower"_a, "upper"_a);
}

}  // namespace windtwin::bindings
