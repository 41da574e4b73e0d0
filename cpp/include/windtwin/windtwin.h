/* windtwin's C interface, for C, Fortran, MATLAB and LabVIEW hosts. Link windtwin::c.
 *
 * It has only numbers, flat arrays and opaque handles. Later releases add functions and change none.
 * Units are SI, and angles are in radians. x is downwind, y left and z up.
 *
 * Each function returns a status, and no exception leaves it. On failure, wt_message says why, and no
 * output is meaningful. Arrays are the caller's, and none is kept. An output marked "or NULL" may be left
 * out. A handle may be used from many threads at once only through functions that take it as const.
 * `threads` is 0 for every core.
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
#define WT_OK 0
#define WT_BAD_INPUT 1
#define WT_OUT_OF_MEMORY 2
#define WT_INTERNAL_ERROR 3
#define WT_TOO_LITTLE_ROOM 4 /* the count that is needed has been written */

/* What becomes of ranges that never close. */
#define WT_RESIDUE_HALF 0 /* ASTM E1049 */
#define WT_RESIDUE_REPEAT 1
#define WT_RESIDUE_FULL 2
#define WT_RESIDUE_IGNORE 3

/* Kinds of mode. */
#define WT_FORE_AFT 0
#define WT_SIDE_SIDE 1
#define WT_TORSION 2
#define WT_AXIAL 3

/* What a sensor reads; see windtwin/sensing/expansion.hpp for the signs. */
#define WT_DISPLACEMENT 0
#define WT_ROTATION 1
#define WT_ACCELERATION 2
#define WT_STRAIN 3

/* Aerodynamic effects of the time-domain solver. Add up those that are wanted. */
#define WT_INDUCTION 1
#define WT_DYNAMIC_INFLOW 2
#define WT_UNSTEADY_AIRFOILS 4
#define WT_SKEWED_WAKE 8
#define WT_TOWER_INFLUENCE 16
#define WT_ALL_EFFECTS 31

/* What the turbine does in a run. Idling and parked rotors have static polars, as models of dynamic stall do
 * not hold in reversed or deeply stalled flow. */
#define WT_RUNNING 0
#define WT_IDLING 1 /* feathered, and free to turn */
#define WT_START 2  /* idling until the event; then it runs up */
#define WT_STOP 3   /* running until the event; then the blades feather */
#define WT_PARKED 4 /* feathered, and held by the brake */

/* A case's settings, each with its default. Times count from the start of the transient. */
#define WT_CASE_DENSITY 0       /* of the air: 1.225 */
#define WT_CASE_YAW 1           /* of the nacelle from the wind, anticlockwise seen from above: 0 */
#define WT_CASE_POWER_SHARE 2   /* of rated power, in (0, 1], for the built-in controller: 1 */
#define WT_CASE_EVENT_TIME 3    /* when a start or a stop begins: 0 */
#define WT_CASE_PITCH_RATE 4    /* 2° a second at most for a start, and 4° for a stop */
#define WT_CASE_GENERATOR_OFF 5 /* when a stop drops the torque: after 16° of pitch */
#define WT_CASE_FEATHER 6       /* the pitch of feathered blades: 90° */
#define WT_CASE_AZIMUTH 7       /* of blade 1 at the start, from straight up: 0 */
#define WT_CASE_LONGEST_STEP 8  /* of the integration: 0, which leaves it to the turbine's quickest mode */

/* Bytes that hold any channel's name or unit, with its closing zero. */
#define WT_NAME_ROOM 32

typedef struct wt_counter wt_counter;
typedef struct wt_tower wt_tower;
typedef struct wt_expansion wt_expansion;
typedef struct wt_library wt_library;
typedef struct wt_rotor wt_rotor;
typedef struct wt_turbine wt_turbine;
typedef struct wt_solver wt_solver;
typedef struct wt_wind wt_wind;
typedef struct wt_case wt_case;
typedef struct wt_series wt_series;

/* The engine's version, such as "0.2.0". */
WT_API const char* wt_version(void);

/* Copies the error, or the warnings, of this thread's last call as UTF-8 with a closing zero, cut to `room`
 * bytes. Returns the whole text's length. */
WT_API int64_t wt_message(char* text, int64_t room);

/* ---- Fatigue ---- */

/* Damage equivalent ranges: loads[k] for exponents[k]. Cycles of a range under `gate` are left out. */
WT_API int32_t wt_equivalent_loads(const double* signal, int64_t samples, const double* exponents,
                                   int64_t count, double n_eq, int32_t residue, double gate, double* loads);

/* Every rainflow cycle; there are at most `samples`. Each array has `room` entries, or is NULL. */
WT_API int32_t wt_count_cycles(const double* signal, int64_t samples, int32_t residue, double gate,
                               int64_t room, double* range, double* mean, double* count, int64_t* start,
                               int64_t* end, int64_t* found);

/* The same loads from a signal that comes in pieces, to the bit. Loads may be asked for at any time. */
WT_API int32_t wt_counter_create(const double* exponents, int64_t count, int32_t residue, double gate,
                                 wt_counter** counter);
WT_API int32_t wt_counter_add(wt_counter* counter, const double* signal, int64_t samples);
WT_API int32_t wt_counter_loads(const wt_counter* counter, double n_eq, double* loads);
WT_API void wt_counter_destroy(wt_counter* counter);

/* ---- Modes ---- */

/* A clamped tower of `count` tubes between the count + 1 heights `z`, with geometric stiffness. */
WT_API int32_t wt_tower_create(const double* z, const double* diameter, const double* wall, int64_t count,
                               double youngs_modulus, double shear_modulus, double density, wt_tower** tower);

/* The rotor and nacelle: their centre from the top (3 values), and inertia about it (xx, yy, zz, xy, xz, yz).
 */
WT_API int32_t wt_tower_set_top(wt_tower* tower, double mass, const double* centre, const double* inertia);
WT_API int32_t wt_tower_add_mass(wt_tower* tower, double z, double mass);

/* Makes it a pile on `count` lateral springs, in water from −depth to 0. */
WT_API int32_t wt_tower_set_foundation(wt_tower* tower, const double* z, const double* stiffness,
                                       int64_t count, double water_depth);

/* The lowest `count` modes in Hz. `kind` (count) and the displacements at unit modal mass (each mode's
 * `heights` values in turn) may be NULL. */
WT_API int32_t wt_tower_modes(const wt_tower* tower, int32_t count, const double* z, int64_t heights,
                              double* frequency, int32_t* kind, double* fore_aft, double* side_side);
WT_API void wt_tower_destroy(wt_tower* tower);

/* ---- Virtual sensing ---- */

/* The load-driven map from sensors to moments at `heights` places, for records of `samples` samples.
 * Directions are anticlockwise from x. A `wave_period` of 0 takes each frequency's own wave. */
WT_API int32_t wt_expansion_create(const wt_tower* tower, const int32_t* quantity, const double* sensor_z,
                                   const double* direction, const double* noise, int64_t sensors,
                                   const double* z, int64_t heights, double time_step, int64_t samples,
                                   double wave_period, int32_t threads, wt_expansion** expansion);

/* `signals` holds each sensor's samples in turn, and `moments` each height's, bending towards `direction`. */
WT_API int32_t wt_expansion_moments(const wt_expansion* expansion, const double* signals, double direction,
                                    double* moments);

/* 1 Hz damage equivalent ranges at each height, without `trim` samples at either end. */
WT_API int32_t wt_expansion_loads(const wt_expansion* expansion, const double* signals, double direction,
                                  double exponent, int64_t trim, double* loads);
WT_API void wt_expansion_destroy(wt_expansion* expansion);

/* ---- Section fitting ---- */

/* Airfoils to fit. An outline is `points` pairs of x and y, from the trailing edge round the nose and back.
 */
WT_API int32_t wt_library_create(wt_library** library);
WT_API int32_t wt_library_add(wt_library* library, const double* xy, int64_t points);
WT_API void wt_library_destroy(wt_library* library);

/* The hanging blade's frame in a cloud of a parked turbine: the root, the span axis and the downwind axis,
 * 9 values. `xyz` holds each point's coordinates in turn, in any map's metres. */
WT_API int32_t wt_find_frame(const double* xyz, int64_t points, double blade_length, double hub_radius,
                             double shaft_tilt, double precone, int32_t threads, double* frame);

/* Fits the sections jointly and smooths them: a station a metre, so floor(blade_length) + 1 values in each
 * output, or NULL. `scan` numbers each point's scan from 0 to 255. A flag is 0, or 1 for no points, 2 for low
 * coverage and 3 where no airfoil fits. */
WT_API int32_t wt_fit_sections(const double* xyz, const int32_t* scan, int64_t points, const double* frame,
                               double blade_length, double pitch, const wt_library* library, int32_t threads,
                               double* chord, double* twist, double* thickness, double* prebend,
                               double* sweep, int32_t* flag);

/* ---- The steady solver ---- */

/* A three-bladed rotor of `nodes` nodes from root to tip. Each node then needs its polar. */
WT_API int32_t wt_rotor_create(const double* span, const double* chord, const double* twist,
                               const double* prebend, int64_t nodes, double hub_radius, double hub_height,
                               double precone, double shaft_tilt, wt_rotor** rotor);

/* `alpha` runs from −π to π. Nodes count from 0. */
WT_API int32_t wt_rotor_set_polar(wt_rotor* rotor, int64_t node, const double* alpha, const double* cl,
                                  const double* cd, int64_t angles);

/* Mass per metre and stiffness at each node; without them the blades are rigid. */
WT_API int32_t wt_rotor_set_structure(wt_rotor* rotor, const double* mass, const double* flap_stiffness,
                                      const double* edge_stiffness);

WT_API int32_t wt_rotor_loads(const wt_rotor* rotor, double density, double shear, double yaw, double wind,
                              double speed, double pitch, double* thrust, double* torque);

/* Where a variable-speed, pitch-to-feather turbine settles in each wind. Each output has `count` values, or
 * is NULL. Power is electrical, and speeds are the rotor's. */
WT_API int32_t wt_steady_curve(const wt_rotor* rotor, double density, double shear, double yaw,
                               double rated_power, double efficiency, double min_speed, double max_speed,
                               double tip_speed_ratio, double fine_pitch, const double* winds, int64_t count,
                               int32_t threads, double* power, double* pitch, double* speed, double* thrust,
                               double* torque);
WT_API void wt_rotor_destroy(wt_rotor* rotor);

/* ---- The time-domain solver: the turbine ---- */

/* A turbine from copies of a `rotor` that has its structure, and of a `tower` whose top is the rotor and
 * nacelle together. The rotor's apex is `overhang` upwind of the tower's axis. It then needs its controller;
 * all else has a default. Setters may come in any order, and wt_solver_create checks the whole. */
WT_API int32_t wt_turbine_create(const wt_rotor* rotor, const wt_tower* tower, double overhang,
                                 wt_turbine** turbine);

/* Shares of critical damping, 0.01 by default. `blade` has 3, for the first flap, second flap and first edge
 * mode. `tower` has 4, for the two fore-aft and then the two side-side modes of the tower without its top. */
WT_API int32_t wt_turbine_set_damping(wt_turbine* turbine, const double* blade, const double* tower);

/* `gear_ratio` is the generator's speed over the rotor's, and `gearbox_efficiency` is in (0, 1]. `hub_mass`
 * is part of the tower's top mass. The inertias, `stiffness` and `damping` are about the rotor's shaft: the
 * generator's inertia is its own times the ratio squared. A stiffness of 0 is rigid. The default is a rigid,
 * lossless direct drive with no inertia. */
WT_API int32_t wt_turbine_set_drivetrain(wt_turbine* turbine, double gear_ratio, double gearbox_efficiency,
                                         double hub_mass, double hub_inertia, double generator_inertia,
                                         double stiffness, double damping);

/* The `count` heights `z` at which the tower's moments are reported. The first gives the channels TwrBsMxt
 * and TwrBsMyt, the next TwHt1MLxt and TwHt1MLyt, and so on. The default is the base alone. */
WT_API int32_t wt_turbine_set_sections(wt_turbine* turbine, const double* z, int64_t count);

/* `effects` is WT_ALL_EFFECTS by default. A blade has 8, 16 (the default) and so on to 64 `elements`.
 * `tower_drag` is the tower's drag coefficient, 0.5 by default. */
WT_API int32_t wt_turbine_set_aerodynamics(wt_turbine* turbine, int32_t effects, int32_t elements,
                                           double tower_drag);

/* The set points, as in wt_steady_curve: `rated_power` is electrical, `efficiency` is electrical over
 * aerodynamic power, the speeds are the rotor's, and `tip_speed_ratio` and `fine_pitch` hold below rated
 * power. A turbine with a controller library needs them too, as each run starts from them. */
WT_API int32_t wt_turbine_set_controller(wt_turbine* turbine, double rated_power, double efficiency,
                                         double min_speed, double max_speed, double tip_speed_ratio,
                                         double fine_pitch);

/* Of the next three, the last that was called holds. With none, gains are tuned with the defaults. */

/* Has the gains tuned for air of this `density` (1.225) and `shear` exponent (0). The pitch loop gets a
 * natural frequency of `pitch_frequency` (0.17) times the top speed, and the ratio `pitch_damping` (1.2). */
WT_API int32_t wt_turbine_set_tuning(wt_turbine* turbine, double density, double shear,
                                     double pitch_frequency, double pitch_damping);

/* States the gains, on the speed and torque of the rotor's shaft; none is negative. Below rated power the
 * torque is `torque_gain` times the speed squared; if that is 0, the torque loop holds the tip-speed ratio on
 * the hub's filtered wind. `torque_proportional` is in N m per rad/s, and `torque_integral` in N m per rad.
 * `pitch_proportional` (s) and `pitch_integral` are given at the `count` increasing pitches of `schedule`.
 * `speed_filter` is the corner of the measured speed's filter in rad/s, and `max_pitch_rate` is in rad/s. */
WT_API int32_t wt_turbine_set_gains(wt_turbine* turbine, double torque_gain, double torque_proportional,
                                    double torque_integral, const double* schedule,
                                    const double* pitch_proportional, const double* pitch_integral,
                                    int64_t count, double speed_filter, double max_pitch_rate);

/* Names a controller with the Bladed interface: the shared library's `path`, its `procedure`, which is mostly
 * "DISCON", and the `settings_file` whose name it is handed, or "" for none. All are UTF-8. Such libraries
 * keep their state in globals, so each run loads a copy of its own from a temporary folder, which also takes
 * the library's output files and is then removed. Such runs take turns, even from several threads. The
 * library is code, and runs in the host's process. */
WT_API int32_t wt_turbine_set_bladed(wt_turbine* turbine, const char* path, const char* procedure,
                                     const char* settings_file);
WT_API void wt_turbine_destroy(wt_turbine* turbine);

/* ---- The time-domain solver: wind ---- */

/* No turbulence: `speed` at the hub, and a power-law profile with the exponent `shear`. */
WT_API int32_t wt_wind_create_steady(double speed, double shear, wt_wind** wind);

/* That profile with Kaimal turbulence after IEC 61400-1, on a grid that covers the `turbine`'s rotor. `sigma`
 * is the deviation of u at the hub. The box repeats after `seconds`, which must be no less than a run
 * records. The same `seed` gives the same wind. */
WT_API int32_t wt_wind_create_kaimal(const wt_turbine* turbine, double speed, double sigma, double shear,
                                     double seconds, int64_t seed, wt_wind** wind);

/* A copy of a frozen box that travels downwind at `speed`, the mean wind at the hub. `samples` is the whole
 * wind, mean included, as [planes][up][across][3] with u, v and w last. Rows rise from the height `bottom`,
 * `spacing_up` apart. Columns are in increasing y, `spacing_across` apart, and are
 * centred on the tower. Planes are `step` seconds apart, and the first is at the tower's axis at the time
 * `start`. Unless `periodic` is 0, the box repeats. */
WT_API int32_t wt_wind_create_box(const float* samples, int64_t planes, int32_t up, int32_t across,
                                  double bottom, double spacing_up, double spacing_across, double step,
                                  double start, double speed, int32_t periodic, wt_wind** wind);
WT_API void wt_wind_destroy(wt_wind* wind);

/* ---- The time-domain solver: runs ---- */

/* A run in a `state` such as WT_RUNNING. It starts undeflected, at the steady operating point of the mean
 * wind. After `transient` seconds, it records `seconds` more, with a sample every `output_step`. */
WT_API int32_t wt_case_create(int32_t state, double transient, double seconds, double output_step,
                              wt_case** run);

/* Gives a `setting` such as WT_CASE_YAW its `value`. wt_solver_run checks the whole. */
WT_API int32_t wt_case_set(wt_case* run, int32_t setting, double value);
WT_API void wt_case_destroy(wt_case* run);

/* Reduces a copy of the `turbine` to its modes and tables, for any number of runs. `threads` is for the
 * tuning. A rotor that never reaches rated power cannot be tuned. A controller library must load. */
WT_API int32_t wt_solver_create(const wt_turbine* turbine, int32_t threads, wt_solver** solver);

/* One `run` in `wind`, on the calling thread. A wind that does not cover the rotor or the run is bad input,
 * as is a run that diverges. */
WT_API int32_t wt_solver_run(const wt_solver* solver, const wt_case* run, const wt_wind* wind,
                             wt_series** series);
WT_API void wt_solver_destroy(wt_solver* solver);

/* A record has `channels` channels of `samples` samples, the first at the time `start` and the others `step`
 * apart. Each output may be NULL. As an exception to SI, channels have OpenFAST's names, units and signs. */
WT_API int32_t wt_series_size(const wt_series* series, int64_t* channels, int64_t* samples, double* start,
                              double* step);

/* The `name` and `unit` of a `channel`, which counts from 0. Each has WT_NAME_ROOM bytes, or is NULL. */
WT_API int32_t wt_series_channel(const wt_series* series, int64_t channel, char* name, char* unit);

/* Writes the samples of the channel with this `name`, such as "TwrBsMyt", to `values`. */
WT_API int32_t wt_series_values(const wt_series* series, const char* name, double* values);
WT_API void wt_series_destroy(wt_series* series);

#ifdef __cplusplus
}
#endif

#endif
