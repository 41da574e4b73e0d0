/** @file
 * windtwin's C interface, for C, Fortran, MATLAB and LabVIEW hosts. Link windtwin::c.
 *
 * It has only numbers, flat arrays and opaque handles. Later releases add functions and change none.
 * Units are SI, and angles are in radians. x is downwind, y left and z up.
 *
 * Most functions return a status, and no exception leaves any. On failure, wt_message says why, no output
 * is meaningful, and a handle that was to be made is NULL. Beside the errors that it lists, each such
 * function gives WT_BAD_INPUT for a negative count or for a NULL that is not allowed, and may give
 * WT_OUT_OF_MEMORY or WT_INTERNAL_ERROR.
 *
 * Arrays are the caller's, and none is kept. An output marked "or NULL" may be left out. A handle may be
 * used from many threads at once only through functions that take it as const.
 */
#ifndef WINDTWIN_WINDTWIN_H
#define WINDTWIN_WINDTWIN_H

#include <stdint.h>

#if defined(_WIN32) && defined(windtwin_c_EXPORTS)
#define WT_API __declspec(dllexport)
#elif defined(__GNUC__)
#define WT_API __attribute__((visibility("default")))
#else
#define WT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Statuses. */
#define WT_OK 0              /**< done; wt_message holds any warnings */
#define WT_BAD_INPUT 1       /**< wt_message says what is wrong */
#define WT_OUT_OF_MEMORY 2   /**< memory ran out */
#define WT_INTERNAL_ERROR 3  /**< any other failure; wt_message describes it */
#define WT_TOO_LITTLE_ROOM 4 /**< the count that is needed has been written */

/* What becomes of ranges that never close. */
#define WT_RESIDUE_HALF 0   /**< half a cycle each, as in ASTM E1049 */
#define WT_RESIDUE_REPEAT 1 /**< closed as if the signal repeated for ever */
#define WT_RESIDUE_FULL 2   /**< a whole cycle each */
#define WT_RESIDUE_IGNORE 3 /**< left out */

/* Kinds of mode. */
#define WT_FORE_AFT 0  /**< bending towards x */
#define WT_SIDE_SIDE 1 /**< bending towards y */
#define WT_TORSION 2   /**< twisting about z */
#define WT_AXIAL 3     /**< stretching along z */

/* What a sensor reads; see windtwin/sensing/expansion.hpp for the signs. */
#define WT_DISPLACEMENT 0 /**< m */
#define WT_ROTATION 1     /**< rad */
#define WT_ACCELERATION 2 /**< m/s², as a DC accelerometer reads it */
#define WT_STRAIN 3       /**< on the outer wall, m/m, positive in tension */

/* Aerodynamic effects of the time-domain solver. Add up those that are wanted. */
#define WT_INDUCTION 1         /**< the wake slows the wind */
#define WT_DYNAMIC_INFLOW 2    /**< the wake lags, by Øye's model */
#define WT_UNSTEADY_AIRFOILS 4 /**< the shed wake and dynamic stall */
#define WT_SKEWED_WAKE 8       /**< Pitt and Peters' correction for yaw and tilt */
#define WT_TOWER_INFLUENCE 16  /**< potential flow round the tower */
#define WT_ALL_EFFECTS 31      /**< the sum of those five */

/* What the turbine does in a run. Idling and parked rotors have static polars, as models of dynamic stall do
 * not hold in reversed or deeply stalled flow. */
#define WT_RUNNING 0 /**< producing power under its controller */
#define WT_IDLING 1  /**< feathered, and free to turn */
#define WT_START 2   /**< idling until the event; then it runs up */
#define WT_STOP 3    /**< running until the event; then the blades feather */
#define WT_PARKED 4  /**< feathered, and held by the brake */

/* A case's settings, each with its default. Times count from the start of the transient. */
#define WT_CASE_DENSITY 0       /**< of the air, kg/m³: 1.225 */
#define WT_CASE_YAW 1           /**< of the nacelle from the wind, rad, anticlockwise from above: 0 */
#define WT_CASE_POWER_SHARE 2   /**< of rated power, in (0, 1], for the built-in controller: 1 */
#define WT_CASE_EVENT_TIME 3    /**< when a start or a stop begins, s: 0 */
#define WT_CASE_PITCH_RATE 4    /**< rad/s: 2° a second at most for a start, and 4° for a stop */
#define WT_CASE_GENERATOR_OFF 5 /**< when a stop drops the torque, s: after 16° of pitch */
#define WT_CASE_FEATHER 6       /**< the pitch of feathered blades, rad: 90° */
#define WT_CASE_AZIMUTH 7       /**< of blade 1 at the start, rad from straight up: 0 */
#define WT_CASE_LONGEST_STEP 8  /**< of the integration, s: 0, to suit the turbine's quickest mode */

/** Bytes that hold any channel's name or unit, with its closing zero. */
#define WT_NAME_ROOM 32

/* Handles. Each is made by a function that takes its address last, and freed by its own destroy. */
typedef struct wt_counter wt_counter;     /**< a rainflow counter that takes its signal in pieces */
typedef struct wt_tower wt_tower;         /**< a tower, with its top and its foundation */
typedef struct wt_expansion wt_expansion; /**< the map from a tower's sensors to its moments */
typedef struct wt_library wt_library;     /**< airfoils to fit to a scan */
typedef struct wt_rotor wt_rotor;         /**< a rotor, with its polars */
typedef struct wt_turbine wt_turbine;     /**< a whole turbine, as it is being described */
typedef struct wt_solver wt_solver;       /**< a turbine that is ready to run */
typedef struct wt_wind wt_wind;           /**< a wind, steady or turbulent */
typedef struct wt_case wt_case;           /**< what a run does, and for how long */
typedef struct wt_series wt_series;       /**< a run's record */

/* ---- General ---- */

/**
 * Names the engine's version.
 * @return A text such as "0.2.0", which the caller must not free.
 */
WT_API const char* wt_version(void);

/**
 * Copies the error, or the warnings, of this thread's last call.
 * @param[out] text Receives it as UTF-8 with a closing zero; or NULL.
 * @param room The bytes in `text`. A longer message is cut.
 * @return The whole message's length in bytes, without the zero.
 */
WT_API int64_t wt_message(char* text, int64_t room);

/* ---- Fatigue ---- */

/**
 * Finds a signal's damage equivalent ranges, by exact rainflow counting.
 * @param signal The samples, in any unit.
 * @param samples How many there are.
 * @param exponents Wöhler exponents, each in (0, 100].
 * @param count How many exponents there are.
 * @param n_eq The number of equivalent cycles, positive. The duration in seconds gives 1 Hz loads.
 * @param residue What becomes of open ranges, such as WT_RESIDUE_HALF.
 * @param gate Cycles of a smaller range are left out; in the signal's unit.
 * @param[out] loads A range for each exponent, in the signal's unit.
 * @return WT_OK, or WT_BAD_INPUT for no samples, a sample that is not finite, or an argument outside its
 *   domain.
 */
WT_API int32_t wt_equivalent_loads(const double* signal, int64_t samples, const double* exponents,
                                   int64_t count, double n_eq, int32_t residue, double gate, double* loads);

/**
 * Lists every rainflow cycle. There are never more than `samples`.
 * @param signal The samples, in any unit.
 * @param samples How many there are.
 * @param residue What becomes of open ranges, such as WT_RESIDUE_HALF.
 * @param gate Cycles of a smaller range are left out; in the signal's unit.
 * @param room The entries in each of the five arrays.
 * @param[out] range From valley to peak, in the signal's unit; or NULL.
 * @param[out] mean Of the valley and the peak; or NULL.
 * @param[out] count 1 or ½; or NULL.
 * @param[out] start The sample of the first reversal, from 0; or NULL.
 * @param[out] end The sample of the second; or NULL.
 * @param[out] found How many cycles there are.
 * @return WT_OK, WT_TOO_LITTLE_ROOM if `found` exceeds `room`, or WT_BAD_INPUT for a sample that is not
 *   finite or an argument outside its domain.
 */
WT_API int32_t wt_count_cycles(const double* signal, int64_t samples, int32_t residue, double gate,
                               int64_t room, double* range, double* mean, double* count, int64_t* start,
                               int64_t* end, int64_t* found);

/**
 * Makes a counter that gives the loads of wt_equivalent_loads, to the bit, for a signal that comes in
 * pieces.
 * @param exponents Wöhler exponents, each in (0, 100].
 * @param count How many exponents there are.
 * @param residue What becomes of open ranges, such as WT_RESIDUE_HALF.
 * @param gate Cycles of a smaller range are left out; in the signal's unit.
 * @param[out] counter The new counter.
 * @return WT_OK, or WT_BAD_INPUT for an argument outside its domain.
 */
WT_API int32_t wt_counter_create(const double* exponents, int64_t count, int32_t residue, double gate,
                                 wt_counter** counter);

/**
 * Counts the signal's next piece.
 * @param counter The counter.
 * @param signal The samples, in any unit.
 * @param samples How many there are.
 * @return WT_OK, or WT_BAD_INPUT for a sample that is not finite. The counter then refuses further use.
 */
WT_API int32_t wt_counter_add(wt_counter* counter, const double* signal, int64_t samples);

/**
 * Finds the loads if the signal ends here. Counting may go on afterwards.
 * @param counter The counter.
 * @param n_eq The number of equivalent cycles, positive. The duration in seconds gives 1 Hz loads.
 * @param[out] loads A range for each of the counter's exponents, in the signal's unit.
 * @return WT_OK, or WT_BAD_INPUT if `n_eq` is not positive, there are no samples, or a piece was refused.
 */
WT_API int32_t wt_counter_loads(const wt_counter* counter, double n_eq, double* loads);

/**
 * Frees a counter.
 * @param counter The handle, or NULL.
 */
WT_API void wt_counter_destroy(wt_counter* counter);

/* ---- Modes ---- */

/**
 * Makes a clamped tower of circular tubes, with geometric stiffness.
 * @param z The count + 1 increasing heights of the tubes' ends, m.
 * @param diameter Each tube's outer diameter, m.
 * @param wall Each tube's wall thickness, m.
 * @param count How many tubes there are.
 * @param youngs_modulus Pa.
 * @param shear_modulus Pa.
 * @param density Of the material, kg/m³.
 * @param[out] tower The new tower.
 * @return WT_OK, or WT_BAD_INPUT for an unsound tube or material.
 */
WT_API int32_t wt_tower_create(const double* z, const double* diameter, const double* wall, int64_t count,
                               double youngs_modulus, double shear_modulus, double density, wt_tower** tower);

/**
 * Puts the rotor and nacelle on the top, as one rigid body.
 * @param tower The tower.
 * @param mass In kg.
 * @param centre Its centre of mass from the top, m: x, y and z.
 * @param inertia About that centre, kg m²: xx, yy, zz, xy, xz and yz.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_tower_set_top(wt_tower* tower, double mass, const double* centre, const double* inertia);

/**
 * Adds a point mass on the tower's axis.
 * @param tower The tower.
 * @param z Its height, m.
 * @param mass In kg.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_tower_add_mass(wt_tower* tower, double z, double mass);

/**
 * Makes the tower a pile on lateral springs, in place of the clamp and of any earlier springs.
 * @param tower The tower.
 * @param z Each spring's height, m.
 * @param stiffness Each spring's stiffness, N/m, alike in x and y.
 * @param count How many springs there are.
 * @param water_depth In m. The water reaches from −depth to 0.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_tower_set_foundation(wt_tower* tower, const double* z, const double* stiffness,
                                       int64_t count, double water_depth);

/**
 * Finds the lowest natural modes. Their shapes have unit modal mass.
 * @param tower The tower.
 * @param count How many modes to find.
 * @param z The heights at which shapes are wanted, m; or NULL for none.
 * @param heights How many there are.
 * @param[out] frequency Of each mode, Hz.
 * @param[out] kind Of each mode, such as WT_FORE_AFT; or NULL.
 * @param[out] fore_aft Each mode's `heights` displacements towards x in turn, 1/√kg; or NULL.
 * @param[out] side_side The same towards y; or NULL.
 * @return WT_OK, or WT_BAD_INPUT if the tower is unsound, is not held, or buckles under its weight.
 */
WT_API int32_t wt_tower_modes(const wt_tower* tower, int32_t count, const double* z, int64_t heights,
                              double* frequency, int32_t* kind, double* fore_aft, double* side_side);

/**
 * Frees a tower.
 * @param tower The handle, or NULL.
 */
WT_API void wt_tower_destroy(wt_tower* tower);

/* ---- Virtual sensing ---- */

/**
 * Makes the load-driven map from a tower's sensors to its bending moments.
 * @param tower The tower. It may be freed afterwards.
 * @param quantity What each sensor reads, such as WT_STRAIN.
 * @param sensor_z Each sensor's height, m.
 * @param direction Each sensor's direction, rad, anticlockwise from x.
 * @param noise Each sensor's standard deviation, in the unit of its quantity. The fit weighs sensors by it.
 * @param sensors How many there are.
 * @param z The heights at which moments are wanted, m.
 * @param heights How many there are.
 * @param time_step Of the records, s.
 * @param samples Of each sensor in a record.
 * @param wave_period In s. It sets the wave load's fall with depth; 0 takes each frequency's own wave.
 * @param threads The most threads to use; 0 for every core.
 * @param[out] expansion The new map.
 * @return WT_OK, or WT_BAD_INPUT for an unsound tower, sensor, height or record.
 */
WT_API int32_t wt_expansion_create(const wt_tower* tower, const int32_t* quantity, const double* sensor_z,
                                   const double* direction, const double* noise, int64_t sensors,
                                   const double* z, int64_t heights, double time_step, int64_t samples,
                                   double wave_period, int32_t threads, wt_expansion** expansion);

/**
 * Finds the histories of the moments in one record.
 * @param expansion The map.
 * @param signals Each sensor's samples in turn, in the unit of its quantity.
 * @param direction Towards which the tower bends, rad, anticlockwise from x.
 * @param[out] moments Each height's samples in turn, N m.
 * @return WT_OK, or WT_BAD_INPUT for a sample that is not finite.
 */
WT_API int32_t wt_expansion_moments(const wt_expansion* expansion, const double* signals, double direction,
                                    double* moments);

/**
 * Finds the moments' 1 Hz damage equivalent ranges in one record.
 * @param expansion The map.
 * @param signals Each sensor's samples in turn, in the unit of its quantity.
 * @param direction Towards which the tower bends, rad, anticlockwise from x.
 * @param exponent The Wöhler exponent, in (0, 100].
 * @param trim How many samples to leave out at either end.
 * @param[out] loads A range for each height, N m.
 * @return WT_OK, or WT_BAD_INPUT for a sample that is not finite, or an argument outside its domain.
 */
WT_API int32_t wt_expansion_loads(const wt_expansion* expansion, const double* signals, double direction,
                                  double exponent, int64_t trim, double* loads);

/**
 * Frees an expansion.
 * @param expansion The handle, or NULL.
 */
WT_API void wt_expansion_destroy(wt_expansion* expansion);

/* ---- Section fitting ---- */

/**
 * Makes an empty library of airfoils to fit.
 * @param[out] library The new library.
 * @return WT_OK.
 */
WT_API int32_t wt_library_create(wt_library** library);

/**
 * Adds an airfoil.
 * @param library The library.
 * @param xy Pairs of x and y in any one unit, from the trailing edge round the nose and back, with the
 *   suction side up.
 * @param points How many pairs there are: ten or more.
 * @return WT_OK, or WT_BAD_INPUT if they are no airfoil's outline.
 */
WT_API int32_t wt_library_add(wt_library* library, const double* xy, int64_t points);

/**
 * Frees a library.
 * @param library The handle, or NULL.
 */
WT_API void wt_library_destroy(wt_library* library);

/**
 * Finds the hanging blade's frame in a cloud of a parked turbine.
 * @param xyz Each point's three coordinates in turn, in any map's metres, with z up.
 * @param points How many there are.
 * @param blade_length From root to tip, m.
 * @param hub_radius From the rotor's apex to the blade's root, m.
 * @param shaft_tilt In rad, positive where the hub is raised.
 * @param precone In rad, positive where the blades lean upwind.
 * @param threads The most threads to use; 0 for every core.
 * @param[out] frame Nine values: the root in the cloud's coordinates, then the unit vectors along the span
 *   and downwind.
 * @return WT_OK, with any warnings in wt_message, or WT_BAD_INPUT if the cloud holds no such turbine.
 */
WT_API int32_t wt_find_frame(const double* xyz, int64_t points, double blade_length, double hub_radius,
                             double shaft_tilt, double precone, int32_t threads, double* frame);

/**
 * Fits the blade's sections jointly, and smooths them. There is a station a metre, so each output has
 * floor(blade_length) + 1 values.
 * @param xyz Each point's three coordinates in turn, in any map's metres, with z up.
 * @param scan The number of each point's scan, from 0 to 255.
 * @param points How many there are.
 * @param frame The nine values that wt_find_frame gives.
 * @param blade_length From root to tip, m.
 * @param pitch Of the blade in the scan, rad, positive to feather.
 * @param library The airfoils to fit.
 * @param threads The most threads to use; 0 for every core.
 * @param[out] chord In m; or NULL.
 * @param[out] twist In rad, positive to feather; or NULL.
 * @param[out] thickness Over the chord; or NULL.
 * @param[out] prebend In m, positive downwind; or NULL.
 * @param[out] sweep In m, positive towards the trailing edge; or NULL.
 * @param[out] flag 0, or 1 for no points, 2 for low coverage and 3 where no airfoil fits; or NULL.
 * @return WT_OK, with any warnings in wt_message, or WT_BAD_INPUT for an unsound argument or if too little
 *   of the blade could be fitted.
 */
WT_API int32_t wt_fit_sections(const double* xyz, const int32_t* scan, int64_t points, const double* frame,
                               double blade_length, double pitch, const wt_library* library, int32_t threads,
                               double* chord, double* twist, double* thickness, double* prebend,
                               double* sweep, int32_t* flag);

/* ---- The steady solver ---- */

/**
 * Makes a three-bladed rotor with rigid blades. Each node then needs its polar.
 * @param span Of each node from the root, m, increasing.
 * @param chord At each node, m.
 * @param twist At each node, rad, positive to feather.
 * @param prebend At each node, m, positive downwind.
 * @param nodes How many there are: three or more.
 * @param hub_radius From the rotor's apex to the blade's root, m.
 * @param hub_height Of the apex, m.
 * @param precone In rad, positive where the blades lean upwind.
 * @param shaft_tilt In rad, positive where the hub is raised.
 * @param[out] rotor The new rotor.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_rotor_create(const double* span, const double* chord, const double* twist,
                               const double* prebend, int64_t nodes, double hub_radius, double hub_height,
                               double precone, double shaft_tilt, wt_rotor** rotor);

/**
 * Gives one node its polar.
 * @param rotor The rotor.
 * @param node Its number, from 0 at the root.
 * @param alpha The angles of attack, rad, increasing from −π to π.
 * @param cl The lift coefficient at each.
 * @param cd The drag coefficient at each.
 * @param angles How many there are.
 * @return WT_OK, or WT_BAD_INPUT if there is no such node, or the polar is unsound.
 */
WT_API int32_t wt_rotor_set_polar(wt_rotor* rotor, int64_t node, const double* alpha, const double* cl,
                                  const double* cd, int64_t angles);

/**
 * Makes the blades flexible.
 * @param rotor The rotor.
 * @param mass At each node, kg/m.
 * @param flap_stiffness At each node, N m².
 * @param edge_stiffness At each node, N m².
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_rotor_set_structure(wt_rotor* rotor, const double* mass, const double* flap_stiffness,
                                      const double* edge_stiffness);

/**
 * Finds the steady loads at one operating point, with the blades bent under them.
 * @param rotor The rotor.
 * @param density Of the air, kg/m³.
 * @param shear The exponent of the wind's power-law profile, within ±1.
 * @param yaw Of the shaft from the wind, rad, anticlockwise seen from above; within ±60°.
 * @param wind At hub height, m/s, positive.
 * @param speed Of the rotor, rad/s, not negative.
 * @param pitch In rad, positive to feather.
 * @param[out] thrust Along the shaft, N.
 * @param[out] torque In N m.
 * @return WT_OK, or WT_BAD_INPUT for an unsound rotor, or an argument outside its domain.
 */
WT_API int32_t wt_rotor_loads(const wt_rotor* rotor, double density, double shear, double yaw, double wind,
                              double speed, double pitch, double* thrust, double* torque);

/**
 * Finds where a variable-speed, pitch-to-feather turbine settles in each wind.
 * @param rotor The rotor.
 * @param density Of the air, kg/m³.
 * @param shear The exponent of the wind's power-law profile, within ±1.
 * @param yaw Of the shaft from the wind, rad, anticlockwise seen from above; within ±60°.
 * @param rated_power Electrical, W.
 * @param efficiency Electrical over aerodynamic power, in (0, 1].
 * @param min_speed The rotor's lowest speed in production, rad/s.
 * @param max_speed Its top speed, rad/s.
 * @param tip_speed_ratio What it holds below rated power, between those speeds.
 * @param fine_pitch The pitch below rated power, rad.
 * @param winds At hub height, m/s, each in (0, 100].
 * @param count How many there are. Each output has as many values.
 * @param threads The most threads to use; 0 for every core.
 * @param[out] power Electrical, W; or NULL.
 * @param[out] pitch In rad; or NULL.
 * @param[out] speed Of the rotor, rad/s; or NULL.
 * @param[out] thrust Along the shaft, N; or NULL.
 * @param[out] torque Of the air on the rotor, N m; or NULL.
 * @return WT_OK, or WT_BAD_INPUT for an unsound rotor, or an argument outside its domain.
 */
WT_API int32_t wt_steady_curve(const wt_rotor* rotor, double density, double shear, double yaw,
                               double rated_power, double efficiency, double min_speed, double max_speed,
                               double tip_speed_ratio, double fine_pitch, const double* winds, int64_t count,
                               int32_t threads, double* power, double* pitch, double* speed, double* thrust,
                               double* torque);

/**
 * Frees a rotor.
 * @param rotor The handle, or NULL.
 */
WT_API void wt_rotor_destroy(wt_rotor* rotor);

/* ---- The time-domain solver: the turbine ---- */

/**
 * Makes a turbine. It then needs its controller; all else has a default. Setters may come in any order, and
 * wt_solver_create checks the whole.
 * @param rotor A rotor that has its structure. It is copied.
 * @param tower A tower whose top is the rotor and nacelle together. It is copied.
 * @param overhang Of the rotor's apex, m upwind of the tower's axis.
 * @param[out] turbine The new turbine.
 * @return WT_OK, or WT_BAD_INPUT if the rotor has no structure.
 */
WT_API int32_t wt_turbine_create(const wt_rotor* rotor, const wt_tower* tower, double overhang,
                                 wt_turbine** turbine);

/**
 * Sets the structure's shares of critical damping, which are 0.01 by default.
 * @param turbine The turbine.
 * @param blade Three values: for the first flap, second flap and first edge mode.
 * @param tower Four values: for the two fore-aft and then the two side-side modes of the tower without its
 *   top.
 * @return WT_OK, or WT_BAD_INPUT for a value that is negative or not finite.
 */
WT_API int32_t wt_turbine_set_damping(wt_turbine* turbine, const double* blade, const double* tower);

/**
 * Sets the drivetrain. The default is a rigid, lossless direct drive with no inertia. The inertias, the
 * stiffness and the damping are about the rotor's shaft.
 * @param turbine The turbine.
 * @param gear_ratio The generator's speed over the rotor's.
 * @param gearbox_efficiency In (0, 1].
 * @param hub_mass In kg. It is part of the tower's top mass.
 * @param hub_inertia In kg m².
 * @param generator_inertia Its own times the gear ratio squared, kg m².
 * @param stiffness In N m/rad; 0 is rigid.
 * @param damping In N m s/rad.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_turbine_set_drivetrain(wt_turbine* turbine, double gear_ratio, double gearbox_efficiency,
                                         double hub_mass, double hub_inertia, double generator_inertia,
                                         double stiffness, double damping);

/**
 * Sets where the tower's moments are reported. The default is the base alone.
 * @param turbine The turbine.
 * @param z The heights, m. The first gives the channels TwrBsMxt and TwrBsMyt, the next TwHt1MLxt and
 *   TwHt1MLyt, and so on.
 * @param count How many there are.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_turbine_set_sections(wt_turbine* turbine, const double* z, int64_t count);

/**
 * Chooses the aerodynamic model.
 * @param turbine The turbine.
 * @param effects The sum of those that are wanted; WT_ALL_EFFECTS by default.
 * @param elements Of each blade: 8, 16 (the default) and so on to 64.
 * @param tower_drag The tower's drag coefficient; 0.5 by default.
 * @return WT_OK, or WT_BAD_INPUT if there is no such effect.
 */
WT_API int32_t wt_turbine_set_aerodynamics(wt_turbine* turbine, int32_t effects, int32_t elements,
                                           double tower_drag);

/**
 * Sets the controller's set points. A turbine with a controller library needs them too, as each run starts
 * from them.
 * @param turbine The turbine.
 * @param rated_power Electrical, W.
 * @param efficiency Electrical over aerodynamic power, in (0, 1].
 * @param min_speed The rotor's lowest speed in production, rad/s.
 * @param max_speed Its top speed, rad/s.
 * @param tip_speed_ratio What it holds below rated power, between those speeds.
 * @param fine_pitch The pitch below rated power, rad.
 * @return WT_OK. The values are checked where they are used.
 */
WT_API int32_t wt_turbine_set_controller(wt_turbine* turbine, double rated_power, double efficiency,
                                         double min_speed, double max_speed, double tip_speed_ratio,
                                         double fine_pitch);

/* Of the next three, the last that was called holds. With none, gains are tuned with the defaults. */

/**
 * Has the built-in controller's gains tuned.
 * @param turbine The turbine.
 * @param density Of the air to tune for, kg/m³; 1.225 by default.
 * @param shear The exponent of its profile; 0 by default.
 * @param pitch_frequency The pitch loop's natural frequency over the top speed; 0.17 by default.
 * @param pitch_damping That loop's share of critical damping; 1.2 by default.
 * @return WT_OK, or WT_BAD_INPUT for a value that is not finite.
 */
WT_API int32_t wt_turbine_set_tuning(wt_turbine* turbine, double density, double shear,
                                     double pitch_frequency, double pitch_damping);

/**
 * States the built-in controller's gains, on the speed and torque of the rotor's shaft.
 * @param turbine The turbine.
 * @param torque_gain In N m per (rad/s)². Below rated power the torque is this times the speed squared.
 *   With 0, the torque loop holds the tip-speed ratio on the hub's filtered wind.
 * @param torque_proportional In N m per rad/s.
 * @param torque_integral In N m per rad.
 * @param schedule The increasing pitches at which the next two are given, rad.
 * @param pitch_proportional In rad per rad/s.
 * @param pitch_integral In rad per rad.
 * @param count How many pitches there are: one or more.
 * @param speed_filter The corner of the measured speed's filter, rad/s, positive.
 * @param max_pitch_rate In rad/s, positive.
 * @return WT_OK, or WT_BAD_INPUT for a negative gain, or an argument outside its domain.
 */
WT_API int32_t wt_turbine_set_gains(wt_turbine* turbine, double torque_gain, double torque_proportional,
                                    double torque_integral, const double* schedule,
                                    const double* pitch_proportional, const double* pitch_integral,
                                    int64_t count, double speed_filter, double max_pitch_rate);

/**
 * Names a controller with the Bladed interface. The library is code, and runs in the host's process.
 *
 * Such libraries keep their state in globals, so each run loads a copy of its own from a temporary folder,
 * which also takes the library's output files and is then removed. Such runs take turns, even from several
 * threads.
 * @param turbine The turbine.
 * @param path Of the shared library, in UTF-8.
 * @param procedure The name of its entry point, which is mostly "DISCON".
 * @param settings_file The name that it is handed, in UTF-8; or "" for none.
 * @return WT_OK. The files are first read by wt_solver_create.
 */
WT_API int32_t wt_turbine_set_bladed(wt_turbine* turbine, const char* path, const char* procedure,
                                     const char* settings_file);

/**
 * Frees a turbine.
 * @param turbine The handle, or NULL.
 */
WT_API void wt_turbine_destroy(wt_turbine* turbine);

/* ---- The time-domain solver: wind ---- */

/**
 * Makes a wind without turbulence.
 * @param speed At the hub, m/s.
 * @param shear The exponent of the wind's power-law profile, within ±1.
 * @param[out] wind The new wind.
 * @return WT_OK, or WT_BAD_INPUT for a speed that is negative or not finite.
 */
WT_API int32_t wt_wind_create_steady(double speed, double shear, wt_wind** wind);

/**
 * Makes a wind with Kaimal turbulence after IEC 61400-1.
 * @param turbine The turbine whose rotor the grid is to cover.
 * @param speed The mean wind at the hub, m/s, positive.
 * @param sigma The standard deviation of u at the hub, m/s.
 * @param shear The exponent of the wind's power-law profile, within ±1.
 * @param seconds After which the box repeats, s. It must be no less than a run records.
 * @param seed The same seed gives the same wind.
 * @param[out] wind The new wind.
 * @return WT_OK, or WT_BAD_INPUT for an argument outside its domain.
 */
WT_API int32_t wt_wind_create_kaimal(const wt_turbine* turbine, double speed, double sigma, double shear,
                                     double seconds, int64_t seed, wt_wind** wind);

/**
 * Copies a frozen box of wind that travels downwind.
 * @param samples The whole wind with its mean, m/s, as [planes][up][across][3] with u, v and w last.
 * @param planes How many times there are: two or more.
 * @param up How many rows there are: two or more, rising.
 * @param across How many columns there are: two or more, in increasing y and centred on the tower.
 * @param bottom The height of the lowest row, m.
 * @param spacing_up Between rows, m.
 * @param spacing_across Between columns, m.
 * @param step Between planes, s.
 * @param start When the first plane is at the tower's axis, s.
 * @param speed At which the box travels, m/s: the mean wind at the hub.
 * @param periodic Unless it is 0, the box repeats.
 * @param[out] wind The new wind.
 * @return WT_OK, or WT_BAD_INPUT for a sample that is not finite, too few points, or a million or more in a
 *   plane.
 */
WT_API int32_t wt_wind_create_box(const float* samples, int64_t planes, int32_t up, int32_t across,
                                  double bottom, double spacing_up, double spacing_across, double step,
                                  double start, double speed, int32_t periodic, wt_wind** wind);

/**
 * Frees a wind.
 * @param wind The handle, or NULL.
 */
WT_API void wt_wind_destroy(wt_wind* wind);

/* ---- The time-domain solver: runs ---- */

/**
 * Makes a case. Its run starts undeflected, at the steady operating point of the mean wind.
 * @param state What the turbine does, such as WT_RUNNING.
 * @param transient The time that is run before the record begins, s.
 * @param seconds The time that is recorded, s.
 * @param output_step Between the record's samples, s.
 * @param[out] run The new case.
 * @return WT_OK, or WT_BAD_INPUT if there is no such state.
 */
WT_API int32_t wt_case_create(int32_t state, double transient, double seconds, double output_step,
                              wt_case** run);

/**
 * Changes one setting of a case. wt_solver_run checks the whole.
 * @param run The case.
 * @param setting Which one, such as WT_CASE_YAW.
 * @param value In that setting's unit.
 * @return WT_OK, or WT_BAD_INPUT if there is no such setting.
 */
WT_API int32_t wt_case_set(wt_case* run, int32_t setting, double value);

/**
 * Frees a case.
 * @param run The handle, or NULL.
 */
WT_API void wt_case_destroy(wt_case* run);

/**
 * Reduces a turbine to its modes and tables, for any number of runs.
 * @param turbine The turbine. It is copied.
 * @param threads The most threads to use for the tuning; 0 for every core.
 * @param[out] solver The new solver.
 * @return WT_OK, or WT_BAD_INPUT if the turbine is incomplete or unsound, if it is to be tuned and never
 *   reaches rated power, or if its controller library does not load.
 */
WT_API int32_t wt_solver_create(const wt_turbine* turbine, int32_t threads, wt_solver** solver);

/**
 * Makes one run, on the calling thread.
 * @param solver The solver.
 * @param run The case.
 * @param wind The wind.
 * @param[out] series The new record.
 * @return WT_OK, or WT_BAD_INPUT if the case is unsound, the wind does not cover the rotor or the run, the
 *   run diverges, or a controller library fails.
 */
WT_API int32_t wt_solver_run(const wt_solver* solver, const wt_case* run, const wt_wind* wind,
                             wt_series** series);

/**
 * Frees a solver.
 * @param solver The handle, or NULL.
 */
WT_API void wt_solver_destroy(wt_solver* solver);

/**
 * Gives a record's size and times. As an exception to SI, its channels have OpenFAST's names, units and
 * signs.
 * @param series The record.
 * @param[out] channels How many it has; or NULL.
 * @param[out] samples How many each channel has; or NULL.
 * @param[out] start The time of the first sample, s; or NULL.
 * @param[out] step Between samples, s; or NULL.
 * @return WT_OK.
 */
WT_API int32_t wt_series_size(const wt_series* series, int64_t* channels, int64_t* samples, double* start,
                              double* step);

/**
 * Names one channel.
 * @param series The record.
 * @param channel Its number, from 0.
 * @param[out] name Receives its name, in WT_NAME_ROOM bytes; or NULL.
 * @param[out] unit Receives its unit, in WT_NAME_ROOM bytes; or NULL.
 * @return WT_OK, or WT_BAD_INPUT if there is no such channel.
 */
WT_API int32_t wt_series_channel(const wt_series* series, int64_t channel, char* name, char* unit);

/**
 * Copies one channel's samples.
 * @param series The record.
 * @param name The channel's name, such as "TwrBsMyt".
 * @param[out] values As many samples as wt_series_size gives, in the channel's unit.
 * @return WT_OK, or WT_BAD_INPUT if there is no such channel.
 */
WT_API int32_t wt_series_values(const wt_series* series, const char* name, double* values);

/**
 * Frees a series.
 * @param series The handle, or NULL.
 */
WT_API void wt_series_destroy(wt_series* series);

#ifdef __cplusplus
}
#endif

#endif
