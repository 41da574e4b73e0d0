#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/numerics/lbfgsb.hpp"

namespace windtwin::bindings {

void bind_numerics(py::module_& m) {
  m.def(
      "minimize_lbfgsb",
      [](const py::function& objective, const Array<double>& start, const Array<double>& lower,
         const Array<double>& upper) {
        const auto call = [&](std::span<const double> x, std::span<double> gradient) {
          const auto [value, slope] = objective(to_numpy<double>({x.begin(), x.end()}))
                                          .cast<std::pair<double, std::vector<double>>>();
          require(slope.size() == gradient.size(), "the gradient needs one value for each parameter");
          std::ranges::copy(slope, gradient.begin());
          return value;
        };
        const auto minimum = numerics::minimize_lbfgsb(call, view(start), view(lower), view(upper));
        return py::make_tuple(to_numpy(minimum.x), minimum.value, minimum.evaluations);
      },
      "objective"_a, "start"_a, "lower"_a, "upper"_a);
}

}  // namespace windtwin::bindings
