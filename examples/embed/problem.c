/* A turbine of 1.5 MW from simple formulas. Its numbers are plausible, and describe no real machine. */
#include "problem.h"

#include <math.h>

static const double kPi = 3.141592653589793;

/* A steel tower of 80 m that tapers in four steps. */
static TowerData make_tower(void) {
  TowerData tower = {.youngs_modulus = 2.1e11,
                     .shear_modulus = 8.1e10,
                     .density = 8500,
                     .top_mass = 1.2e5,
                     .top_centre = {-1, 0, 2},
                     .top_inertia = {4e6, 3e6, 3e6}};
  for (int k = 0; k <= TUBES; ++k) tower.z[k] = 20.0 * k;
  for (int k = 0; k < TUBES; ++k) {
    tower.diameter[k] = 4.5 - 0.5 * k;
    tower.wall[k] = 0.03 - 0.004 * k;
  }
  return tower;
}

/* A fore-aft and a side-side sensor at half height and at the top. They read a quick and a slow sway. */
static void fill_sensors(SensorData* sensors) {
  sensors->time_step = 0.1;
  for (int k = 0; k < SENSORS; ++k) {
    const int sideways = k % 2;
    sensors->z[k] = k < 2 ? 40 : 80;
    sensors->direction[k] = sideways * kPi / 2;
    sensors->noise[k] = 1e-3;
    const double amplitude = pow(sensors->z[k] / 200, 2);
    for (int i = 0; i < SAMPLES; ++i) {
      sensors->signals[k * SAMPLES + i] = amplitude * (sin(0.21 * i + sideways) + 0.5 * sin(0.013 * i));
    }
  }
}

/* Blades of 40 m. Their polar is a flat plate's, with the lift of attached flow added near zero. */
static RotorData make_rotor(void) {
  RotorData rotor = {.hub_radius = 1.5, .hub_height = 80, .precone = 0.04, .shaft_tilt = 0.08, .overhang = 4};
  for (int k = 0; k < NODES; ++k) {
    const double chord = 3.5 - 0.27 * k;
    const int from_tip = NODES - 1 - k;
    rotor.span[k] = 4.0 * k;
    rotor.chord[k] = chord;
    rotor.twist[k] = 0.002 * from_tip * from_tip;
    rotor.mass[k] = 30 * pow(chord, 2);
    rotor.flap_stiffness[k] = 2e7 * pow(chord, 4);
    rotor.edge_stiffness[k] = 5e7 * pow(chord, 4);
  }
  for (int k = 0; k < ANGLES; ++k) {
    const double alpha = kPi * (2.0 * k / (ANGLES - 1) - 1);
    rotor.alpha[k] = alpha;
    rotor.cl[k] = sin(2 * alpha) + (0.4 + 4.5 * alpha) * exp(-16 * alpha * alpha);
    rotor.cd[k] = 0.01 + 1.3 * pow(sin(alpha), 4);
  }
  return rotor;
}

typedef struct {
  double x;
  double y;
} Point;

/* A cambered airfoil, once round as `turn` goes from 0 to 1. */
static Point airfoil(double turn) {
  const double angle = 2 * kPi * turn;
  const double x = 0.5 + 0.5 * cos(angle);
  const double camber = 0.16 * x * (1 - x);
  return (Point){.x = x, .y = camber + 0.14 * sin(angle) * sqrt(1 - x)};
}

/* Points that wind round a tapered, twisted blade, whose pitch axis is at the quarter chord. */
static void fill_scan(ScanData* scan) {
  const double golden_turn = 0.6180339887; /* it spreads the points evenly round each section */
  for (int k = 0; k < OUTLINE; ++k) {
    const Point point = airfoil(k / (OUTLINE - 1.0));
    scan->outline[2 * k] = point.x;
    scan->outline[2 * k + 1] = point.y;
  }
  for (int i = 0; i < POINTS; ++i) {
    const double span = LENGTH * (i + 0.5) / POINTS;
    const double chord = 2 - 0.06 * span;
    const double twist = 0.2 - 0.01 * span;
    const Point point = airfoil(fmod(golden_turn * i, 1));
    const double behind_axis = point.x - 0.25;
    scan->cloud[3 * i] = chord * (behind_axis * sin(twist) + point.y * cos(twist));
    scan->cloud[3 * i + 1] = chord * (behind_axis * cos(twist) - point.y * sin(twist));
    scan->cloud[3 * i + 2] = span;
  }
}

const Problem* problem(void) {
  static Problem made; /* it is too large for some stacks */
  made.tower = make_tower();
  made.rotor = make_rotor();
  made.drivetrain = (DrivetrainData){.gear_ratio = 90,
                                     .gearbox_efficiency = 0.97,
                                     .hub_mass = 1.5e4,
                                     .hub_inertia = 3e4,
                                     .generator_inertia = 5e5};
  made.controller = (ControllerData){
      .rated_power = 1.5e6, .efficiency = 0.92, .min_speed = 0.9, .max_speed = 1.8, .tip_speed_ratio = 7.5};
  fill_sensors(&made.sensors);
  fill_scan(&made.scan);
  made.air_density = 1.225;
  made.shear = 0.2;
  made.wohler_exponent = 4;
  return &made;
}
