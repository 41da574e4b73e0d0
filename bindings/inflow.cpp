#include "arrays.hpp"
#include "topics.hpp"
#include "windtwin/inflow/field.hpp"

namespace windtwin::bindings {

void bind_inflow(py::module_& m) {
  m.def(
      "grid_samples",
      [](const std::array<Array<double>, 6>& s, const std::array<Array<double>, 3>& p, const Array<double>& y,
         const Array<double>& z, double hub_height, double step, double width, double duration, int threads) {
        return to_numpy(unlocked([&] {
          return inflow::grid_samples(
              {view(s[0]), view(s[1]), view(s[2]), view(s[3]), view(s[4]), view(s[5])},
              {view(p[0]), view(p[1]), view(p[2])}, {view(y), view(z), hub_height}, step, width, duration,
              threads);
        }));
      },
      "samples"_a, "profile"_a, "y"_a, "z"_a, "hub_height"_a, "step"_a, "width"_a, "duration"_a, "threads"_a);
}

}  // namespace windtwin::bindings
