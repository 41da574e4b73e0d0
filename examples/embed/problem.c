#include "problem.h"

#include <math.h>

static const double kPi = 3.141592653589793;

/* A cambered airfoil, once round as `turn` goes from 0 to 1. */
static void airfoil(double turn, double* x, double* y) {
  const double angle = 2 * kPi * turn;
  *x = 0.5 + 0.5 * cos(angle);
  *y = 0.16 * *x * (1 - *x) + 0.14 * sin(angle) * sqrt(1 - *x);
}

const Problem* problem(void) {
  static Problem p;
  for (int k = 0; k <= TUBES; ++k) p.z[k] = 20.0 * k;
  for (int k = 0; k < TUBES; ++k) {
    p.diameter[k] = 4.5 - 0.5 * k;
    p.wall[k] = 0.03 - 0.004 * k;
  }
  for (int k = 0; k < SENSORS; ++k) {
    p.sensor_z[k] = k < 2 ? 40 : 80;
    p.sensor_direction[k] = k % 2 * kPi / 2;
    for (int i = 0; i < SAMPLES; ++i) {
      p.signals[k * SAMPLES + i] =
          pow(p.sensor_z[k] / 200, 2) * (sin(0.21 * i + k % 2) + 0.5 * sin(0.013 * i));
    }
  }
  for (int k = 0; k < NODES; ++k) {
    p.span[k] = 4.0 * k;
    p.chord[k] = 3.5 - 0.27 * k;
    p.twist[k] = 0.002 * (10 - k) * (10 - k);
    p.mass[k] = 30 * pow(p.chord[k], 2);
    p.flap_stiffness[k] = 2e7 * pow(p.chord[k], 4);
    p.edge_stiffness[k] = 5e7 * pow(p.chord[k], 4);
  }
  for (int k = 0; k < ANGLES; ++k) {
    const double a = p.alpha[k] = kPi * (k / 90.0 - 1);
    p.cl[k] = sin(2 * a) + (0.4 + 4.5 * a) * exp(-16 * a * a);
    p.cd[k] = 0.01 + 1.3 * pow(sin(a), 4);
  }
  for (int k = 0; k < OUTLINE; ++k) airfoil(k / (OUTLINE - 1.0), &p.outline[2 * k], &p.outline[2 * k + 1]);
  for (int i = 0; i < POINTS; ++i) {
    const double z = LENGTH * (i + 0.5) / POINTS, chord = 2 - 0.06 * z, twist = 0.2 - 0.01 * z;
    double x, y;
    airfoil(fmod(0.6180339887 * i, 1), &x, &y);
    p.cloud[3 * i] = chord * ((x - 0.25) * sin(twist) + y * cos(twist));
    p.cloud[3 * i + 1] = chord * ((x - 0.25) * cos(twist) - y * sin(twist));
    p.cloud[3 * i + 2] = z;
  }
  return &p;
}
