/* Made-up inputs that both programs work on, where a host would have its own. SI units and radians. */
#ifndef PROBLEM_H
#define PROBLEM_H

#ifdef __cplusplus
extern "C" {
#endif

enum Sizes {
  SAMPLES = 2000,
  TUBES = 4,
  SENSORS = 4,
  NODES = 11,
  ANGLES = 181,
  OUTLINE = 121,
  LENGTH = 20,
  POINTS = 60000
};

typedef struct {
  double z[TUBES + 1], diameter[TUBES], wall[TUBES];
  double sensor_z[SENSORS], sensor_direction[SENSORS],
      signals[SENSORS * SAMPLES]; /* displacements at 10 Hz */
  double span[NODES], chord[NODES], twist[NODES], prebend[NODES];
  double mass[NODES], flap_stiffness[NODES], edge_stiffness[NODES];
  double alpha[ANGLES], cl[ANGLES], cd[ANGLES];
  double outline[2 * OUTLINE], cloud[3 * POINTS]; /* the cloud is in the blade's own frame, at zero pitch */
} Problem;

const Problem* problem(void);

#ifdef __cplusplus
}
#endif

#endif
