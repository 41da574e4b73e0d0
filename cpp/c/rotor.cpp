// Describing a rotor, and the steady solver on it.

#include "boundary.hpp"
#include "handles.hpp"
#include "windtwin/control/steady.hpp"

using namespace windtwin;
using namespace windtwin::c;
using control::OperatingPoint;

int32_t wt_rotor_create(const double* span, const double* chord, const double* twist, const double* prebend,
                        int64_t nodes, double hub_radius, double hub_height, double precone,
                        double shaft_tilt, wt_rotor** rotor) {
  return create(rotor, [&] {
    aero::Rotor made;
    made.span = copied(span, nodes);
    made.chord = copied(chord, nodes);
    made.twist = copied(twist, nodes);
    made.prebend = copied(prebend, nodes);
    made.polars.resize(nodes);
    made.hub_radius = hub_radius;
    made.hub_height = hub_height;
    made.precone = precone;
    made.shaft_tilt = shaft_tilt;
    return made;
  });
}

int32_t wt_rotor_set_polar(wt_rotor* rotor, int64_t node, const double* alpha, const double* cl,
                           const double* cd, int64_t angles) {
  return guarded([&] {
    auto& polars = at(rotor).rotor.polars;
    require(node >= 0 && node < std::ssize(polars), "the rotor has no such node");
    // No solver reads the pitching moment.
    const aero::Polar polar{.alpha = copied(alpha, angles),
                            .cl = copied(cl, angles),
                            .cd = copied(cd, angles),
                            .cm = std::vector<double>(angles)};
    aero::check(polar);
    polars[node] = polar;
  });
}

int32_t wt_rotor_set_structure(wt_rotor* rotor, const double* mass, const double* flap_stiffness,
                               const double* edge_stiffness) {
  return guarded([&] {
    aero::Rotor& own = at(rotor).rotor;
    own.mass = copied(mass, std::ssize(own.span));
    own.flap_stiffness = copied(flap_stiffness, std::ssize(own.span));
    own.edge_stiffness = copied(edge_stiffness, std::ssize(own.span));
  });
}

int32_t wt_rotor_loads(const wt_rotor* rotor, double density, double shear, double yaw, double wind,
                       double speed, double pitch, double* thrust, double* torque) {
  return guarded([&] {
    aero::BladeElementSolver solver(at(rotor).rotor, {.density = density, .shear = shear, .yaw = yaw});
    const aero::RotorLoads loads = solver.bent_loads(wind, speed, pitch);
    at(thrust) = loads.thrust;
    at(torque) = loads.torque;
  });
}

int32_t wt_steady_curve(const wt_rotor* rotor, double density, double shear, double yaw, double rated_power,
                        double efficiency, double min_speed, double max_speed, double tip_speed_ratio,
                        double fine_pitch, const double* winds, int64_t count, int32_t threads, double* power,
                        double* pitch, double* speed, double* thrust, double* torque) {
  return guarded([&] {
    const control::Controller controller{.rated_power = rated_power,
                                         .efficiency = efficiency,
                                         .min_speed = min_speed,
                                         .max_speed = max_speed,
                                         .tip_speed_ratio = tip_speed_ratio,
                                         .pitch = {fine_pitch}};
    const aero::Air air{.density = density, .shear = shear, .yaw = yaw};
    const auto curve = control::steady_curve(at(rotor).rotor, air, controller, array(winds, count), threads);
    put(power, curve, &OperatingPoint::power);
    put(pitch, curve, &OperatingPoint::pitch);
    put(speed, curve, &OperatingPoint::speed);
    put(thrust, curve, [](const OperatingPoint& point) { return point.loads.thrust; });
    put(torque, curve, [](const OperatingPoint& point) { return point.loads.torque; });
  });
}

void wt_rotor_destroy(wt_rotor* rotor) { delete rotor; }
