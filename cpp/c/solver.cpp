// Making a solver with its controller, and running it.

#include <optional>
#include <tuple>

#include "boundary.hpp"
#include "handles.hpp"
#include "private_library.hpp"

using namespace windtwin;
using namespace windtwin::c;

struct wt_solver {
  dynamics::Solver solver;
  std::optional<NamedLibrary> library{};  ///< none for the built-in controller
  control::BladedLibrary bladed{};  ///< but for the function and the output's root, which are each run's own
};

namespace {

/// A Fortran library may end the whole process if it cannot open its settings.
void require_settings(const NamedLibrary& library) {
  if (!library.settings_file.empty()) require_readable(library.settings_file);
}

/// Loads the library once, so that a wrong name is refused before any run.
void require_usable(const NamedLibrary& library) {
  require_settings(library);
  std::ignore = PrivateLibrary(library.path).function(library.procedure);
}

/// The turbine with its stated or tuned gains. One with a controller library needs none.
dynamics::Turbine with_gains(const wt_turbine& described, int threads) {
  dynamics::Turbine turbine = described.turbine;
  require(turbine.controller.rated_power > 0.0,
          "the turbine needs its controller, with a positive rated power");
  if (const auto* stated = std::get_if<StatedGains>(&described.regulation)) {
    turbine.gains = stated->gains;
    turbine.controller.torque_gain = stated->torque_gain;
  }
  if (const auto* tuned = std::get_if<TunedGains>(&described.regulation)) {
    const double inertia = dynamics::turning_inertia(turbine.rotor, turbine.blade, turbine.drivetrain);
    turbine.gains = control::tune(turbine.rotor, tuned->air, turbine.controller, inertia,
                                  turbine.drivetrain.gearbox_efficiency, tuned->tuning, threads);
  }
  return turbine;
}

control::BladedLibrary bladed_settings(const dynamics::Turbine& turbine, const NamedLibrary& library) {
  const dynamics::Drivetrain& drivetrain = turbine.drivetrain;
  control::BladedLibrary bladed;
  bladed.settings_file = library.settings_file;
  bladed.gear_ratio = drivetrain.gear_ratio;
  bladed.gearbox_efficiency = drivetrain.gearbox_efficiency;
  bladed.generator_efficiency = turbine.controller.efficiency / drivetrain.gearbox_efficiency;
  return bladed;
}

dynamics::Series run_with_library(const wt_solver& own, const NamedLibrary& library,
                                  const dynamics::Case& run, const dynamics::Wind& wind) {
  require(run.power_share == 1.0,
          "a controller library cannot be derated from outside; derate it in its settings");
  require_settings(library);
  const PrivateLibrary loaded(library.path);
  control::BladedLibrary bladed = own.bladed;
  bladed.function = loaded.function(library.procedure);
  bladed.output_root = loaded.output_root();
  // The regulator makes a last call as it ends, so it must end before the library is unloaded.
  const auto regulator = control::make_bladed_regulator(bladed);
  return own.solver.run(run, wind, regulator.get());
}

}  // namespace

int32_t wt_solver_create(const wt_turbine* turbine, int32_t threads, wt_solver** solver) {
  return create(solver, [&] {
    const dynamics::Turbine whole = with_gains(at(turbine), threads);
    const auto* library = std::get_if<NamedLibrary>(&turbine->regulation);
    if (library == nullptr) return wt_solver{.solver = dynamics::Solver(whole)};
    require_usable(*library);
    return wt_solver{
        .solver = dynamics::Solver(whole), .library = *library, .bladed = bladed_settings(whole, *library)};
  });
}

int32_t wt_solver_run(const wt_solver* solver, const wt_case* run, const wt_wind* wind, wt_series** series) {
  return create(series, [&] {
    const wt_solver& own = at(solver);
    const dynamics::Case& settings = at(run).run;
    dynamics::Wind borrowed = at(wind).wind;
    borrowed.samples = wind->samples;
    if (own.library) return run_with_library(own, *own.library, settings, borrowed);
    return own.solver.run(settings, borrowed);
  });
}

void wt_solver_destroy(wt_solver* solver) { delete solver; }
