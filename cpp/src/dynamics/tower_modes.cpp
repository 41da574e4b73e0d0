// The tower as two modes each way from the beam solver.
//
// The beam carries the whole rotor and nacelle as a rigid body, and has no weight. Its modes have unit mass,
// so their stiffness is ω², and the tower's own mass is what is left once the body's is taken out. Weight
// comes back through the shortening of the bent tower.

#include <algorithm>

#include "dynamics/model.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/structure/modes.hpp"

namespace windtwin::dynamics {
namespace {

using Vector = std::array<double, 3>;
using Tensor = Square<double, 3>;
using structure::ModeKind;

constexpr std::size_t kSlices = 200;
constexpr double kRigid = 1e3;  // on torsional and axial stiffness, which keeps the modes in their planes
constexpr std::size_t kDragPoints = kHubLane;

struct Rigid {
  double mass = 0.0;
  Vector centre{};
  Tensor inertia{};  // about its centre
};

/// Adds the inertia of a point `mass` at `place`.
void add_point(Tensor& inertia, double mass, const Vector& place) {
  const double squared = square(place[0]) + square(place[1]) + square(place[2]);
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j)
      inertia[i][j] += mass * ((i == j ? squared : 0.0) - place[i] * place[j]);
  }
}

/// `sign` is 1 to join `part` to `whole`, and −1 to take it out.
Rigid combined(const Rigid& whole, const Rigid& part, double sign) {
  Rigid sum{whole.mass + sign * part.mass, {}, {}};
  Vector whole_arm{};
  Vector part_arm{};
  for (std::size_t i = 0; i < 3; ++i) {
    sum.centre[i] = (whole.mass * whole.centre[i] + sign * part.mass * part.centre[i]) / sum.mass;
    whole_arm[i] = whole.centre[i] - sum.centre[i];
    part_arm[i] = part.centre[i] - sum.centre[i];
    for (std::size_t j = 0; j < 3; ++j) sum.inertia[i][j] = whole.inertia[i][j] + sign * part.inertia[i][j];
  }
  add_point(sum.inertia, whole.mass, whole_arm);
  add_point(sum.inertia, sign * part.mass, part_arm);
  return sum;
}

/// The three undeflected blades, from the tower's top. Their inertia is the same at every azimuth.
Rigid rigid_blades(const Turbine& turbine, const BladeModel& blade, double top) {
  const aero::Rotor& rotor = turbine.rotor;
  const Vector shaft{std::cos(rotor.shaft_tilt), 0.0, -std::sin(rotor.shaft_tilt)};
  const double upwind = blade.first_moment / blade.mass * std::sin(rotor.precone);
  Rigid body{kBlades * blade.mass, {}, {}};
  body.centre = {-turbine.tower.overhang - upwind * shaft[0], 0.0,
                 rotor.hub_height - top - upwind * shaft[2]};
  const double polar = kBlades * blade.second_moment * square(std::cos(rotor.precone));
  const double along =
      kBlades * blade.second_moment * square(std::sin(rotor.precone)) - body.mass * square(upwind);
  const double across = 0.5 * polar + along;
  for (std::size_t i = 0; i < 3; ++i) {
    body.inertia[i][i] = across;
    for (std::size_t j = 0; j < 3; ++j) body.inertia[i][j] += (polar - across) * shaft[i] * shaft[j];
  }
  return body;
}

/// What the top holds beside the blades. Only inertia about x and y matters, and it cannot be negative.
Rigid nacelle_of(const structure::Body& top, const Rigid& blades) {
  require(top.mass > 1.05 * blades.mass, "the rotor and nacelle must weigh more than the blades alone");
  Rigid whole{top.mass, top.centre, {}};
  for (std::size_t i = 0; i < 3; ++i) whole.inertia[i][i] = top.inertia[i];
  Rigid nacelle = combined(whole, blades, -1.0);
  const Tensor left = nacelle.inertia;
  nacelle.inertia = {};
  for (std::size_t i = 0; i < 2; ++i) nacelle.inertia[i][i] = std::max(left[i][i], 0.0);
  return nacelle;
}

/// The top's displacement and rotation in a mode.
struct TopMotion {
  double x, y, about_x, about_y;

  [[nodiscard]] Vector at(const Vector& place) const {
    return {x + about_y * place[2], y - about_x * place[2], about_x * place[1] - about_y * place[0]};
  }
};

double mass_between(const Rigid& body, const TopMotion& a, const TopMotion& b) {
  const Vector first = a.at(body.centre);
  const Vector second = b.at(body.centre);
  return body.mass * (first[0] * second[0] + first[1] * second[1] + first[2] * second[2]) +
         body.inertia[0][0] * a.about_x * b.about_x + body.inertia[1][1] * a.about_y * b.about_y;
}

/// The beam in thin slices.
struct Slices {
  explicit Slices(const structure::Model& beam) {
    const double bottom = beam.segments.front().z_bottom;
    width = (beam.segments.back().z_top - bottom) / kSlices;
    for (std::size_t i = 0; i < kSlices; ++i) {
      const double low = bottom + width * static_cast<double>(i);
      height.push_back(low + 0.5 * width);
      mass.push_back(0.0);
      diameter.push_back(0.0);
      for (const structure::Segment& segment : beam.segments) {
        const double inside =
            std::max(std::min(segment.z_top, low + width) - std::max(segment.z_bottom, low), 0.0);
        mass[i] += segment.mass * inside;
        diameter[i] += segment.diameter * inside / width;
      }
    }
    for (const structure::Body& body : beam.bodies) mass[index_at(body.z)] += body.mass;
  }

  [[nodiscard]] std::size_t index_at(double z) const {
    return static_cast<std::size_t>(std::clamp((z - height[0]) / width + 0.5, 0.0, kSlices - 1.0));
  }

  double width;
  std::vector<double> height, mass, diameter;
};

/// A mode at the slices, the top and the sections, in that order.
struct Shape {
  bool sideways = false;
  double frequency = 0.0;  // rad/s
  std::vector<double> displacement, rotation;

  [[nodiscard]] TopMotion top() const {
    const double moved = displacement[kSlices];
    const double turned = rotation[kSlices];
    return sideways ? TopMotion{0.0, moved, -turned, 0.0} : TopMotion{moved, 0.0, 0.0, turned};
  }
};

std::vector<Shape> planar_modes(const Tower& tower, const Rigid& top, std::span<const double> heights) {
  structure::Model beam = tower.beam;
  beam.geometric_stiffness = false;
  beam.top = {0.0, top.mass, top.centre, {top.inertia[0][0], top.inertia[1][1], top.inertia[2][2]}};
  for (structure::Segment& segment : beam.segments) {
    segment.torsional_stiffness *= kRigid;
    segment.axial_stiffness *= kRigid;
  }
  const auto modes = structure::find_modes(beam, 2 * kTowerModes, heights);
  std::vector<Shape> shapes;
  for (const ModeKind kind : {ModeKind::kForeAft, ModeKind::kSideSide}) {
    const std::size_t wanted = shapes.size() + 2;
    for (const structure::Mode& mode : modes) {
      if (mode.kind != kind || shapes.size() == wanted) continue;
      const bool sideways = kind == ModeKind::kSideSide;
      const structure::Bending& bending = sideways ? mode.side_side : mode.fore_aft;
      shapes.push_back({sideways, 2.0 * kPi * mode.frequency, bending.displacement, bending.rotation});
    }
    require(shapes.size() == wanted, "the tower's lowest modes do not hold two that bend it each way");
  }
  for (std::size_t j = 0; j < kTowerModes; ++j) {
    if (tower.free[j]) continue;
    std::ranges::fill(shapes[j].displacement, 0.0);
    std::ranges::fill(shapes[j].rotation, 0.0);
  }
  return shapes;
}

void add_matrices(const Tower& tower, const std::vector<Shape>& shapes, const Slices& slices,
                  const Rigid& nacelle, const Rigid& blades, TowerModel& model) {
  for (std::size_t j = 0; j < kTowerModes; ++j) {
    const TopMotion top = shapes[j].top();
    model.x[j] = top.x;
    model.y[j] = top.y;
    model.about_x[j] = top.about_x;
    model.about_y[j] = top.about_y;
    model.stiffness[j][j] = square(shapes[j].frequency);
    // The ratio is that of the tower without its top, as in ElastoDyn, and in proportion to stiffness.
    const double own_mass = 1.0 - mass_between(nacelle, top, top) - mass_between(blades, top, top);
    model.damping[j][j] = 2.0 * tower.damping[j] * shapes[j].frequency * std::sqrt(std::max(own_mass, 0.0));
    for (std::size_t k = 0; k < kTowerModes; ++k) {
      model.mass[j][k] = (j == k ? 1.0 : 0.0) - mass_between(blades, top, shapes[k].top());
      if (shapes[j].sideways != shapes[k].sideways || !tower.beam.geometric_stiffness) continue;
      double shortening = 0.0;
      double weight = 0.0;
      for (std::size_t i = 0; i < kSlices; ++i) {
        const double more = shapes[j].rotation[i] * shapes[k].rotation[i] * slices.width;
        weight += slices.mass[i] * (shortening + 0.5 * more);
        shortening += more;
      }
      model.shortening[j][k] = shortening;
      model.weight[j][k] = weight;
    }
  }
}

/// Equal lengths of the tower above the ground, each with one point of wind.
void add_drag(const Turbine& turbine, const std::vector<Shape>& shapes, const Slices& slices,
              TowerModel& model) {
  const double ground = std::max(turbine.tower.beam.segments.front().z_bottom, 0.0);
  const double length = (model.top - ground) / kDragPoints;
  for (std::size_t lane = 0; lane < kDragPoints; ++lane) {
    const double height = ground + (static_cast<double>(lane) + 0.5) * length;
    const std::size_t i = slices.index_at(height);
    model.drag_height[lane] = height;
    model.drag_area[lane] = turbine.tower.drag_coefficient * slices.diameter[i] * length;
    for (std::size_t j = 0; j < kTowerModes; ++j) model.drag_shape[j][lane] = shapes[j].displacement[i];
  }
  model.drag_height[kHubLane] = turbine.rotor.hub_height;

  // The line is true where the outer blade passes, as that is where the tower is felt most.
  const auto radius_below_hub = [&](double share) {
    return 0.5 * slices.diameter[slices.index_at(turbine.rotor.hub_height - share * turbine.rotor.radius())];
  };
  model.taper = (radius_below_hub(0.9) - radius_below_hub(0.4)) / (0.5 * turbine.rotor.radius());
  model.radius_at_top = radius_below_hub(0.4) -
                        model.taper * (model.top - turbine.rotor.hub_height + 0.4 * turbine.rotor.radius());
}

TowerSection section_at(double height, std::size_t index, const std::vector<Shape>& shapes,
                        const Slices& slices, const TowerModel& model) {
  TowerSection section;
  section.height = height;
  for (std::size_t j = 0; j < kTowerModes; ++j) {
    const Shape& shape = shapes[j];
    double inertia = 0.0;
    double lean = 0.0;
    for (std::size_t i = 0; i < kSlices; ++i) {
      const double lever = slices.height[i] - height;
      const double mass = slices.mass[i] * std::clamp(lever / slices.width + 0.5, 0.0, 1.0);
      inertia += mass * shape.displacement[i] * lever;
      lean += mass * (shape.displacement[i] - shape.displacement[index]);
    }
    (shape.sideways ? section.y : section.x)[j] = shape.displacement[index];
    (shape.sideways ? section.inertia_y : section.inertia_x)[j] = inertia;
    (shape.sideways ? section.lean_y : section.lean_x)[j] = lean;
  }
  const double length = model.drag_height[1] - model.drag_height[0];
  for (std::size_t lane = 0; lane < kDragPoints; ++lane) {
    const double upper = std::max(model.drag_height[lane] + 0.5 * length - height, 0.0);
    const double lower = std::max(model.drag_height[lane] - 0.5 * length - height, 0.0);
    section.drag_lever[lane] = (square(upper) - square(lower)) / (2.0 * length);
  }
  return section;
}

}  // namespace

TowerModel reduce_tower(const Turbine& turbine, const BladeModel& blade) {
  const Tower& tower = turbine.tower;
  require(!tower.beam.segments.empty(), "the tower needs its segments");
  TowerModel model;
  model.top = tower.beam.segments.back().z_top;
  const double bottom = tower.beam.segments.front().z_bottom;
  require(model.top > std::max(bottom, 0.0) &&
              std::abs(turbine.rotor.hub_height - model.top) < 0.5 * turbine.rotor.radius(),
          "the hub must be near the tower's top");
  require(tower.overhang >= 0.0 && tower.overhang < turbine.rotor.radius(),
          "the rotor must be upwind of the tower");
  require_finite(tower.damping, "the tower's damping");
  require(tower.drag_coefficient >= 0.0 && std::ranges::min(tower.damping) >= 0.0,
          "the tower's drag and damping must not be negative");
  const std::vector<double> sections =
      tower.sections.empty() ? std::vector{std::max(bottom, 0.0)} : tower.sections;
  for (const double height : sections) {
    require(height >= bottom && height <= model.top,
            "a section must lie between the tower's foot and its top");
  }
  for (const structure::Body& body : tower.beam.bodies) {
    require(std::isfinite(body.z), "the height of a mass on the tower is not finite");
  }

  const Rigid blades = rigid_blades(turbine, blade, model.top);
  const Rigid nacelle = nacelle_of(tower.beam.top, blades);
  model.nacelle_mass = nacelle.mass;
  model.nacelle_centre = nacelle.centre;
  model.nacelle_inertia = nacelle.inertia;

  const Slices slices(tower.beam);
  std::vector<double> heights = slices.height;
  heights.push_back(model.top);
  heights.insert(heights.end(), sections.begin(), sections.end());
  const std::vector<Shape> shapes = planar_modes(tower, combined(nacelle, blades, 1.0), heights);
  add_matrices(tower, shapes, slices, nacelle, blades, model);
  add_drag(turbine, shapes, slices, model);
  for (std::size_t s = 0; s < sections.size(); ++s) {
    model.sections.push_back(section_at(sections[s], kSlices + 1 + s, shapes, slices, model));
  }
  return model;
}

}  // namespace windtwin::dynamics
