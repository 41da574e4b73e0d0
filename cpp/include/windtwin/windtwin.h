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

typedef struct wt_counter wt_counter;
typedef struct wt_tower wt_tower;
typedef struct wt_expansion wt_expansion;
typedef struct wt_library wt_library;
typedef struct wt_rotor wt_rotor;

/* The engine's version, such as "0.1.0". */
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

#ifdef __cplusplus
}
#endif

#endif
