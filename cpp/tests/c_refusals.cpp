// The C interface of the time-domain solver answers bad input with a status and a message. In each call, one
// argument is wrong, and the others are only there to fill their places.

#include "c_turbine.hpp"

namespace windtwin::test {
namespace {

const Case c_unsound_turbine("C: a null or unsound turbine is refused with a message", [] {
  const auto owner = c_turbine();
  wt_turbine* const turbine = owner.get();
  const std::array ones{1.0, 1.0, 1.0, 1.0};
  const std::array unsound{1.0, double{NAN}, 1.0, 1.0};
  const double* one = ones.data();
  wt_turbine* made = turbine;
  is_refused(wt_turbine_create(nullptr, c_tower().get(), 4, &made), "NULL");
  check(made == nullptr);
  is_refused(wt_turbine_create(rigid_c_rotor().get(), c_tower().get(), 4, &made), "structure");
  is_refused(wt_turbine_create(rigid_c_rotor().get(), c_tower().get(), 4, nullptr), "NULL");
  is_refused(wt_turbine_set_damping(nullptr, one, one), "NULL");
  is_refused(wt_turbine_set_damping(turbine, one, nullptr), "NULL");
  is_refused(wt_turbine_set_damping(turbine, unsound.data(), one), "not finite");
  is_refused(wt_turbine_set_drivetrain(nullptr, 1, 1, 0, 0, 0, 0, 0), "NULL");
  is_refused(wt_turbine_set_sections(turbine, nullptr, 1), "NULL");
  is_refused(wt_turbine_set_sections(turbine, one, -1), "negative");
  is_refused(wt_turbine_set_aerodynamics(turbine, WT_ALL_EFFECTS + 1, 16, 0.5), "no such");
  is_refused(wt_turbine_set_controller(nullptr, 1, 1, 0, 1, 7, 0), "NULL");
  is_refused(wt_turbine_set_tuning(turbine, 1.2, 0, 0.2, NAN), "not finite");
  is_refused(wt_turbine_set_gains(nullptr, 0, 1, 1, one, one, one, 1, 1, 1), "NULL");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 0, 1, 1), "at least one");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 2, 1, 1), "does not increase");
  is_refused(wt_turbine_set_gains(turbine, 0, -1, 1, one, one, one, 1, 1, 1), "negative");
  is_refused(wt_turbine_set_gains(turbine, 0, 1, 1, one, one, one, 1, 0, 1), "positive");
  is_refused(wt_turbine_set_bladed(turbine, nullptr, "DISCON", ""), "NULL");

  wt_solver* solver = nullptr;
  is_refused(wt_solver_create(nullptr, 0, &solver), "NULL");
  succeeds(wt_turbine_set_controller(turbine, 0, 0.9, 0.9, 1.8, 7.5, 0));
  is_refused(wt_solver_create(turbine, 0, &solver), "needs its controller");
  succeeds(wt_turbine_set_controller(turbine, 1e9, 0.9, 0.9, 1.8, 7.5, 0));
  is_refused(wt_solver_create(turbine, 0, &solver), "never reaches rated power");
});

const Case c_unsound_run("C: a null or unsound wind, case or record is refused with a message", [] {
  const auto turbine = c_turbine();
  std::array<float, 24> box{};
  wt_wind* no_wind = nullptr;
  is_refused(wt_wind_create_steady(-1, 0, &no_wind), "negative");
  is_refused(wt_wind_create_kaimal(nullptr, 10, 1, 0, 10, 1, &no_wind), "NULL");
  is_refused(wt_wind_create_kaimal(turbine.get(), 10, -1, 0, 10, 1, &no_wind), "negative");
  is_refused(wt_wind_create_kaimal(turbine.get(), 10, 1, 0, 0, 1, &no_wind), "must last");
  is_refused(wt_wind_create_box(nullptr, 2, 2, 2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "NULL");
  is_refused(wt_wind_create_box(box.data(), 2, -2, -2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "two points");
  is_refused(wt_wind_create_box(box.data(), 2, INT32_MAX, INT32_MAX, 1, 1, 1, 1, 0, 10, 1, &no_wind),
             "million");
  const auto small = owned(wt_wind_destroy, wt_wind_create_box, box.data(), 2, 2, 2, 1, 1, 1, 1, 0, 10, 1);
  box.back() = NAN;
  is_refused(wt_wind_create_box(box.data(), 2, 2, 2, 1, 1, 1, 1, 0, 10, 1, &no_wind), "not finite");

  wt_case* no_case = nullptr;
  const auto run = c_case(short_case(dynamics::State::kRunning, /*transient=*/0.0, /*seconds=*/1.0));
  is_refused(wt_case_create(WT_PARKED + 1, 0, 1, 0.1, &no_case), "no such state");
  is_refused(wt_case_create(-1, 0, 1, 0.1, &no_case), "no such state");
  is_refused(wt_case_set(nullptr, WT_CASE_YAW, 0), "NULL");
  is_refused(wt_case_set(run.get(), -1, 0), "no such setting");

  const auto& solver = tuned_c_solver();
  const auto wind = owned(wt_wind_destroy, wt_wind_create_steady, 10.0, 0.0);
  wt_series* no_series = nullptr;
  is_refused(wt_solver_run(nullptr, run.get(), wind.get(), &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), nullptr, wind.get(), &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), nullptr, &no_series), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), wind.get(), nullptr), "NULL");
  is_refused(wt_solver_run(solver.get(), run.get(), small.get(), &no_series), "too small");

  const auto series = owned(wt_series_destroy, wt_solver_run, solver.get(), run.get(), wind.get());
  int64_t channels = 0;
  double value = 0.0;
  succeeds(wt_series_size(series.get(), &channels, nullptr, nullptr, nullptr));
  succeeds(wt_series_channel(series.get(), channels - 1, nullptr, nullptr));
  is_refused(wt_series_size(nullptr, &channels, nullptr, nullptr, nullptr), "NULL");
  is_refused(wt_series_channel(series.get(), channels, nullptr, nullptr), "no such channel");
  is_refused(wt_series_channel(series.get(), -1, nullptr, nullptr), "no such channel");
  is_refused(wt_series_values(series.get(), "Nothing", &value), "no channel 'Nothing'");
  is_refused(wt_series_values(series.get(), nullptr, &value), "NULL");
  is_refused(wt_series_values(series.get(), "GenPwr", nullptr), "NULL");
});

}  // namespace
}  // namespace windtwin::test
