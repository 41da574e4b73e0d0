// Describing a tower, and its modes.

#include "boundary.hpp"
#include "handles.hpp"
#include "windtwin/structure/modes.hpp"

using namespace windtwin;
using namespace windtwin::c;

static_assert(WT_FORE_AFT == static_cast<int>(structure::ModeKind::kForeAft));
static_assert(WT_SIDE_SIDE == static_cast<int>(structure::ModeKind::kSideSide));
static_assert(WT_TORSION == static_cast<int>(structure::ModeKind::kTorsion));
static_assert(WT_AXIAL == static_cast<int>(structure::ModeKind::kAxial));

int32_t wt_tower_create(const double* z, const double* diameter, const double* wall, int64_t count,
                        double youngs_modulus, double shear_modulus, double density, wt_tower** tower) {
  return create(tower, [&] {
    const auto diameters = array(diameter, count);
    const auto walls = array(wall, count);
    const auto ends = array(z, count + 1);
    const structure::Material material{
        .youngs_modulus = youngs_modulus, .shear_modulus = shear_modulus, .density = density};
    structure::Model model;
    for (std::size_t k = 0; k < walls.size(); ++k) {
      model.segments.push_back(structure::tube(ends[k], ends[k + 1], diameters[k], walls[k], material));
    }
    return model;
  });
}

int32_t wt_tower_set_top(wt_tower* tower, double mass, const double* centre, const double* inertia) {
  return guarded([&] {
    structure::Body top{.mass = mass};
    std::ranges::copy(array(centre, std::ssize(top.centre)), top.centre.begin());
    std::ranges::copy(array(inertia, std::ssize(top.inertia)), top.inertia.begin());
    at(tower).model.top = top;
  });
}

int32_t wt_tower_add_mass(wt_tower* tower, double z, double mass) {
  return guarded([&] { at(tower).model.bodies.push_back({.z = z, .mass = mass}); });
}

int32_t wt_tower_set_foundation(wt_tower* tower, const double* z, const double* stiffness, int64_t count,
                                double water_depth) {
  return guarded([&] {
    const auto heights = array(z, count);
    const auto springs = array(stiffness, count);
    structure::Model& model = at(tower).model;
    model.clamped = false;
    model.water_depth = water_depth;
    model.springs.clear();
    for (std::size_t k = 0; k < springs.size(); ++k) {
      model.springs.push_back({.z = heights[k], .stiffness = springs[k]});
    }
  });
}

int32_t wt_tower_modes(const wt_tower* tower, int32_t count, const double* z, int64_t heights,
                       double* frequency, int32_t* kind, double* fore_aft, double* side_side) {
  return guarded([&] {
    const auto modes = structure::find_modes(at(tower).model, count, array(z, heights));
    put(&at(frequency), modes, &structure::Mode::frequency);
    put(kind, modes, &structure::Mode::kind);
    for (int64_t k = 0; k < std::ssize(modes); ++k) {
      if (fore_aft != nullptr) put(fore_aft + k * heights, modes[k].fore_aft.displacement);
      if (side_side != nullptr) put(side_side + k * heights, modes[k].side_side.displacement);
    }
  });
}

void wt_tower_destroy(wt_tower* tower) { delete tower; }
