/* The engine through its C interface. */
#include <stdio.h>
#include <stdlib.h>
#include <windtwin/windtwin.h>

#include "problem.h"

static void check(int32_t status) {
  if (status == WT_OK) return;
  char text[512];
  wt_message(text, sizeof text);
  fprintf(stderr, "error %d: %s\n", status, text);
  exit(2);
}

static void fatigue(const Problem* p) {
  const double m = 4;
  double whole, streamed;
  int64_t cycles;
  wt_counter* counter;
  check(wt_equivalent_loads(p->signals, SAMPLES, &m, 1, 200, WT_RESIDUE_HALF, 0, &whole));
  check(wt_count_cycles(p->signals, SAMPLES, WT_RESIDUE_HALF, 0, SAMPLES, NULL, NULL, NULL, NULL, NULL,
                        &cycles));
  check(wt_counter_create(&m, 1, WT_RESIDUE_HALF, 0, &counter));
  for (int first = 0; first < SAMPLES; first += 100) check(wt_counter_add(counter, p->signals + first, 100));
  check(wt_counter_loads(counter, 200, &streamed));
  wt_counter_destroy(counter);
  printf("del_m %.12g\nstreamed_del_m %.12g\ncycles %d\n", whole, streamed, (int)cycles);
}

static wt_tower* new_tower(const Problem* p) {
  const double centre[3] = {-1, 0, 2}, inertia[6] = {4e6, 3e6, 3e6};
  wt_tower* tower;
  check(wt_tower_create(p->z, p->diameter, p->wall, TUBES, 2.1e11, 8.1e10, 8500, &tower));
  check(wt_tower_set_top(tower, 1.2e5, centre, inertia));
  return tower;
}

static wt_rotor* new_rotor(const Problem* p) {
  wt_rotor* rotor;
  check(wt_rotor_create(p->span, p->chord, p->twist, p->prebend, NODES, 1.5, 80, 0.04, 0.08, &rotor));
  for (int k = 0; k < NODES; ++k) check(wt_rotor_set_polar(rotor, k, p->alpha, p->cl, p->cd, ANGLES));
  return rotor;
}

static void sensing(const Problem* p) {
  const double base = 0;
  const double noise[SENSORS] = {1e-3, 1e-3, 1e-3, 1e-3};
  const int32_t kinds[SENSORS] = {WT_DISPLACEMENT, WT_DISPLACEMENT, WT_DISPLACEMENT, WT_DISPLACEMENT};
  static double moments[SAMPLES];
  double frequency, load;
  wt_tower* tower = new_tower(p);
  wt_expansion* expansion;
  check(wt_tower_modes(tower, 1, NULL, 0, &frequency, NULL, NULL, NULL));
  check(wt_expansion_create(tower, kinds, p->sensor_z, p->sensor_direction, noise, SENSORS, &base, 1, 0.1,
                            SAMPLES, 0, 0, &expansion));
  check(wt_expansion_loads(expansion, p->signals, 0, 4, 300, &load));
  check(wt_expansion_moments(expansion, p->signals, 0, moments));
  wt_expansion_destroy(expansion);
  wt_tower_destroy(tower);
  printf("first_mode_hz %.12g\nbase_del_nm %.12g\nbase_moment_nm %.12g\n", frequency, load, moments[1000]);
}

static void sections(const Problem* p) {
  static const int32_t scans[POINTS];
  const double frame[9] = {0, 0, 0, 0, 0, 1, 1, 0, 0};
  double chord[LENGTH + 1], twist[LENGTH + 1];
  wt_library* library;
  check(wt_library_create(&library));
  check(wt_library_add(library, p->outline, OUTLINE));
  check(wt_fit_sections(p->cloud, scans, POINTS, frame, LENGTH, 0, library, 0, chord, twist, NULL, NULL, NULL,
                        NULL));
  wt_library_destroy(library);
  printf("chord_m %.12g\ntwist_rad %.12g\n", chord[10], twist[10]);
}

static void curve(const Problem* p) {
  const double winds[2] = {8, 16};
  double power[2], pitch[2], thrust, torque;
  wt_rotor* rotor = new_rotor(p);
  check(wt_rotor_loads(rotor, 1.225, 0.2, 0, 9, 1.6, 0, &thrust, &torque));
  check(wt_steady_curve(rotor, 1.225, 0.2, 0, 1.5e6, 0.92, 0.9, 1.8, 7.5, 0, winds, 2, 0, power, pitch, NULL,
                        NULL, NULL));
  wt_rotor_destroy(rotor);
  printf("thrust_n %.12g\npower_w %.12g\npitch_rad %.12g\n", thrust, power[0], pitch[1]);
}

/* Ten minutes in turbulent wind, with tuned gains. */
static void simulation(const Problem* p) {
  wt_rotor* rotor = new_rotor(p);
  wt_tower* tower = new_tower(p);
  wt_turbine* turbine;
  check(wt_rotor_set_structure(rotor, p->mass, p->flap_stiffness, p->edge_stiffness));
  check(wt_turbine_create(rotor, tower, 4, &turbine));
  check(wt_turbine_set_drivetrain(turbine, 90, 0.97, 1.5e4, 3e4, 5e5, 0, 0));
  check(wt_turbine_set_controller(turbine, 1.5e6, 0.92, 0.9, 1.8, 7.5, 0));
  check(wt_turbine_set_tuning(turbine, 1.225, 0.2, 0.17, 1.2));

  wt_solver* solver;
  wt_wind* wind;
  wt_case* run;
  wt_series* series;
  check(wt_solver_create(turbine, 0, &solver));
  check(wt_wind_create_kaimal(turbine, 16, 2, 0.2, 600, 1, &wind));
  check(wt_case_create(WT_RUNNING, 60, 600, 0.1, &run));
  check(wt_solver_run(solver, run, wind, &series));

  const double m = 4;
  double load;
  int64_t samples;
  check(wt_series_size(series, NULL, &samples, NULL, NULL));
  double* moment = malloc(samples * sizeof *moment);
  check(wt_series_values(series, "TwrBsMyt", moment));
  check(wt_equivalent_loads(moment, samples, &m, 1, 600, WT_RESIDUE_HALF, 0, &load));
  printf("simulated_del_knm %.12g\n", load);

  free(moment);
  wt_series_destroy(series);
  wt_case_destroy(run);
  wt_wind_destroy(wind);
  wt_solver_destroy(solver);
  wt_turbine_destroy(turbine);
  wt_tower_destroy(tower);
  wt_rotor_destroy(rotor);
}

int main(void) {
  const Problem* p = problem();
  fatigue(p);
  sensing(p);
  sections(p);
  curve(p);
  simulation(p);
  return 0;
}
