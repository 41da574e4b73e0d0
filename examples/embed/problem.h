/* Made-up inputs that both programs work on, where a host would have its own. SI units and radians. */
#ifndef PROBLEM_H
#define PROBLEM_H

#ifdef __cplusplus
extern "C" {
#endif

enum Sizes {
  SAMPLES = 2000, /* of each sensor */
  TUBES = 4,      /* of the tower */
  SENSORS = 4,
  NODES = 11,    /* of the rotor's blade */
  ANGLES = 181,  /* of its polar */
  OUTLINE = 121, /* points of the scanned blade's airfoil */
  LENGTH = 20,   /* of the scanned blade, m */
  POINTS = 60000 /* of its cloud */
};

/* How the programs work on those inputs. */
enum Choices {
  ALL_CORES = 0,
  PIECE = 100,            /* samples that a streaming counter gets at once */
  TRIM = 300,             /* samples that are left out at either end of an expanded record */
  SHOWN_SAMPLE = 1000,    /* of the expanded moment */
  SHOWN_STATION = 10,     /* of the fitted blade, m from the root */
  EQUIVALENT_CYCLES = 200 /* one for each second of a sensor's record */
};

typedef struct {
  double z[TUBES + 1];    /* of the tubes' ends, m */
  double diameter[TUBES]; /* m */
  double wall[TUBES];     /* m */
  double youngs_modulus;  /* Pa */
  double shear_modulus;   /* Pa */
  double density;         /* kg/m³ */
  double top_mass;        /* of the rotor and nacelle, kg */
  double top_centre[3];   /* from the top, m */
  double top_inertia[6];  /* kg m² */
} TowerData;

/* Displacements of the tower. */
typedef struct {
  double z[SENSORS];                 /* m */
  double direction[SENSORS];         /* rad, anticlockwise from downwind */
  double noise[SENSORS];             /* m */
  double time_step;                  /* s */
  double signals[SENSORS * SAMPLES]; /* each sensor's in turn, m */
} SensorData;

typedef struct {
  double span[NODES];           /* m */
  double chord[NODES];          /* m */
  double twist[NODES];          /* rad */
  double prebend[NODES];        /* m */
  double mass[NODES];           /* kg/m */
  double flap_stiffness[NODES]; /* N m² */
  double edge_stiffness[NODES]; /* N m² */
  double alpha[ANGLES];         /* of the one polar that all nodes have, rad */
  double cl[ANGLES];
  double cd[ANGLES];
  double hub_radius; /* m */
  double hub_height; /* m */
  double precone;    /* rad */
  double shaft_tilt; /* rad */
  double overhang;   /* m */
} RotorData;

typedef struct {
  double gear_ratio;
  double gearbox_efficiency;
  double hub_mass;          /* kg */
  double hub_inertia;       /* kg m² */
  double generator_inertia; /* about the rotor's shaft, kg m² */
} DrivetrainData;

typedef struct {
  double rated_power; /* W */
  double efficiency;
  double min_speed; /* rad/s */
  double max_speed; /* rad/s */
  double tip_speed_ratio;
  double fine_pitch; /* rad */
} ControllerData;

/* A laser scan of a smaller blade. */
typedef struct {
  double outline[2 * OUTLINE]; /* x and y over the chord */
  double cloud[3 * POINTS];    /* in the blade's own frame at zero pitch, m */
} ScanData;

typedef struct {
  TowerData tower;
  SensorData sensors;
  RotorData rotor;
  DrivetrainData drivetrain;
  ControllerData controller;
  ScanData scan;
  double air_density; /* kg/m³ */
  double shear;       /* the exponent of the wind's profile */
  double wohler_exponent;
} Problem;

const Problem* problem(void);

#ifdef __cplusplus
}
#endif

#endif
