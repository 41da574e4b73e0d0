/* The engine through its C interface. Each part stands alone, and prints the same numbers as in_cpp.cpp. */
#include <stdio.h>
#include <stdlib.h>
#include <windtwin/windtwin.h>

#include "problem.h"

/* Ends the program with the engine's message, unless a call has succeeded. */
static void check(int32_t status) {
  if (status == WT_OK) return;
  char text[512];
  wt_message(text, sizeof text);
  fprintf(stderr, "error %d: %s\n", status, text);
  exit(2);
}

static void show(const char* name, double value) { printf("%s %.12g\n", name, value); }

/* The first sensor's damage equivalent range: at once, and then in pieces as from a live logger. */
static void count_fatigue(const Problem* p) {
  const double* signal = p->sensors.signals;
  const double* exponents = &p->wohler_exponent;
  const int64_t count = 1;
  const double gate = 0;
  double load;
  check(wt_equivalent_loads(signal, SAMPLES, exponents, count, EQUIVALENT_CYCLES, WT_RESIDUE_HALF, gate,
                            &load));
  show("del_m", load);

  wt_counter* counter;
  check(wt_counter_create(exponents, count, WT_RESIDUE_HALF, gate, &counter));
  for (int first = 0; first < SAMPLES; first += PIECE) check(wt_counter_add(counter, signal + first, PIECE));
  check(wt_counter_loads(counter, EQUIVALENT_CYCLES, &load));
  wt_counter_destroy(counter);
  show("streamed_del_m", load);

  /* The five arrays that would describe each cycle are left out, so this only counts them. */
  int64_t cycles;
  check(wt_count_cycles(signal, SAMPLES, WT_RESIDUE_HALF, gate, /*room=*/SAMPLES, NULL, NULL, NULL, NULL,
                        NULL, &cycles));
  show("cycles", (double)cycles);
}

static wt_tower* new_tower(const TowerData* data) {
  wt_tower* tower;
  check(wt_tower_create(data->z, data->diameter, data->wall, TUBES, data->youngs_modulus, data->shear_modulus,
                        data->density, &tower));
  check(wt_tower_set_top(tower, data->top_mass, data->top_centre, data->top_inertia));
  return tower;
}

/* The tower's first mode, and the moment at its base from the sensors above it. */
static void expand_sensors(const Problem* p) {
  wt_tower* tower = new_tower(&p->tower);
  double frequency;
  check(wt_tower_modes(tower, /*count=*/1, /*z=*/NULL, /*heights=*/0, &frequency, NULL, NULL, NULL));
  show("first_mode_hz", frequency);

  const SensorData* sensors = &p->sensors;
  const int32_t kinds[SENSORS] = {WT_DISPLACEMENT, WT_DISPLACEMENT, WT_DISPLACEMENT, WT_DISPLACEMENT};
  const double base = 0;
  wt_expansion* expansion;
  check(wt_expansion_create(tower, kinds, sensors->z, sensors->direction, sensors->noise, SENSORS, &base,
                            /*heights=*/1, sensors->time_step, SAMPLES, /*wave_period=*/0, ALL_CORES,
                            &expansion));
  const double downwind = 0;
  static double moments[SAMPLES];
  double load;
  check(wt_expansion_loads(expansion, sensors->signals, downwind, p->wohler_exponent, TRIM, &load));
  check(wt_expansion_moments(expansion, sensors->signals, downwind, moments));
  show("base_del_nm", load);
  show("base_moment_nm", moments[SHOWN_SAMPLE]);
  wt_expansion_destroy(expansion);
  wt_tower_destroy(tower);
}

/* The blade's chord and twist from its scan. */
static void fit_blade(const ScanData* scan) {
  wt_library* library;
  check(wt_library_create(&library));
  check(wt_library_add(library, scan->outline, OUTLINE));

  /* In a cloud of the whole turbine, wt_find_frame finds this. */
  const double frame[9] = {0, 0, 0,   /* the root */
                           0, 0, 1,   /* along the span */
                           1, 0, 0};  /* downwind */
  static const int32_t scans[POINTS]; /* all points are of scan 0 */
  double chord[LENGTH + 1];
  double twist[LENGTH + 1];
  check(wt_fit_sections(scan->cloud, scans, POINTS, frame, LENGTH, /*pitch=*/0, library, ALL_CORES, chord,
                        twist, NULL, NULL, NULL, NULL));
  wt_library_destroy(library);
  show("chord_m", chord[SHOWN_STATION]);
  show("twist_rad", twist[SHOWN_STATION]);
}

/* With rigid blades. */
static wt_rotor* new_rotor(const RotorData* data) {
  wt_rotor* rotor;
  check(wt_rotor_create(data->span, data->chord, data->twist, data->prebend, NODES, data->hub_radius,
                        data->hub_height, data->precone, data->shaft_tilt, &rotor));
  for (int node = 0; node < NODES; ++node) {
    check(wt_rotor_set_polar(rotor, node, data->alpha, data->cl, data->cd, ANGLES));
  }
  return rotor;
}

/* The loads at one operating point, and where the controller settles below and above rated wind. */
static void solve_steady(const Problem* p) {
  wt_rotor* rotor = new_rotor(&p->rotor);
  const double yaw = 0;
  double thrust;
  double torque;
  check(wt_rotor_loads(rotor, p->air_density, p->shear, yaw, /*wind=*/9, /*speed=*/1.6, /*pitch=*/0, &thrust,
                       &torque));
  show("thrust_n", thrust);

  const ControllerData* law = &p->controller;
  enum { WINDS = 2 };
  const double winds[WINDS] = {8, 16};
  double power[WINDS];
  double pitch[WINDS];
  check(wt_steady_curve(rotor, p->air_density, p->shear, yaw, law->rated_power, law->efficiency,
                        law->min_speed, law->max_speed, law->tip_speed_ratio, law->fine_pitch, winds, WINDS,
                        ALL_CORES, power, pitch, NULL, NULL, NULL));
  wt_rotor_destroy(rotor);
  show("power_w", power[0]);
  show("pitch_rad", pitch[1]);
}

/* With flexible blades and a rigid drivetrain. It keeps copies of the rotor and the tower. */
static wt_turbine* new_turbine(const Problem* p) {
  wt_rotor* rotor = new_rotor(&p->rotor);
  wt_tower* tower = new_tower(&p->tower);
  wt_turbine* turbine;
  check(wt_rotor_set_structure(rotor, p->rotor.mass, p->rotor.flap_stiffness, p->rotor.edge_stiffness));
  check(wt_turbine_create(rotor, tower, p->rotor.overhang, &turbine));
  wt_tower_destroy(tower);
  wt_rotor_destroy(rotor);

  const DrivetrainData* train = &p->drivetrain;
  const ControllerData* law = &p->controller;
  check(wt_turbine_set_drivetrain(turbine, train->gear_ratio, train->gearbox_efficiency, train->hub_mass,
                                  train->hub_inertia, train->generator_inertia, /*stiffness=*/0,
                                  /*damping=*/0));
  check(wt_turbine_set_controller(turbine, law->rated_power, law->efficiency, law->min_speed, law->max_speed,
                                  law->tip_speed_ratio, law->fine_pitch));
  check(wt_turbine_set_tuning(turbine, p->air_density, p->shear, /*pitch_frequency=*/0.17,
                              /*pitch_damping=*/1.2));
  return turbine;
}

/* Ten minutes in turbulent wind, and the fatigue of the tower's base. */
static void simulate(const Problem* p) {
  const double seconds = 600;
  wt_turbine* turbine = new_turbine(p);
  wt_solver* solver;
  wt_wind* wind;
  wt_case* run;
  wt_series* series;
  check(wt_solver_create(turbine, ALL_CORES, &solver));
  check(wt_wind_create_kaimal(turbine, /*speed=*/16, /*sigma=*/2, p->shear, seconds, /*seed=*/1, &wind));
  check(wt_case_create(WT_RUNNING, /*transient=*/60, seconds, /*output_step=*/0.1, &run));
  check(wt_solver_run(solver, run, wind, &series));

  int64_t samples;
  double load;
  check(wt_series_size(series, NULL, &samples, NULL, NULL));
  double* moment = malloc(samples * sizeof *moment);
  check(wt_series_values(series, "TwrBsMyt", moment));
  check(wt_equivalent_loads(moment, samples, &p->wohler_exponent, /*count=*/1, /*n_eq=*/seconds,
                            WT_RESIDUE_HALF, /*gate=*/0, &load));
  show("simulated_del_knm", load);

  free(moment);
  wt_series_destroy(series);
  wt_case_destroy(run);
  wt_wind_destroy(wind);
  wt_solver_destroy(solver);
  wt_turbine_destroy(turbine);
}

int main(void) {
  const Problem* p = problem();
  count_fatigue(p);
  expand_sensors(p);
  fit_blade(&p->scan);
  solve_steady(p);
  simulate(p);
  return 0;
}
