// A station starts from the box that holds its points. The box's length is the chord, and its height picks
// the blend of two shapes that is as thick. A few rounds of Gauss–Newton steps follow, each ending with a
// new choice of shapes.

#include "scan/section_start.hpp"

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

// A tip may be thinner than any airfoil of the library. This share of the thinnest one's
// thickness brackets it.
constexpr double kThinnedShare = 0.6;

// The start. All were chosen by trial.
constexpr double kStartStrayShare = 0.015;  // of the points, beyond each face of the box
constexpr double kStartNoise = 0.03;        // of the chord
constexpr int kStartRounds = 3;
constexpr int kStepsPerRound = 2;

// The places of the two shapes that `fitting_shapes` appends.
int circle_index(const Library& shapes) { return static_cast<int>(shapes.size()) - 2; }
int thinned_index(const Library& shapes) { return static_cast<int>(shapes.size()) - 1; }

/// The index of the thinnest among the first `count` shapes.
int thinnest(const Library& shapes, int count) {
  int found = 0;
  for (int i = 1; i < count; ++i) {
    if (shapes[i].thickness() < shapes[found].thickness()) found = i;
  }
  return found;
}

/// The blend of the two shapes that enclose `thickness` most closely.
Choice blend_of_thickness(const Library& shapes, double thickness) {
  Choice choice{.first = thinned_index(shapes), .second = circle_index(shapes)};
  double below = shapes[choice.first].thickness();
  double above = shapes[choice.second].thickness();
  for (int i = 0; i < std::ssize(shapes); ++i) {
    const double own = shapes[i].thickness();
    if (!(own > below && own < above)) continue;
    if (own <= thickness) {
      choice.first = i;
      below = own;
    } else if (own > thickness) {
      choice.second = i;
      above = own;
    }
  }
  choice.share = std::clamp((thickness - below) / (above - below), 0.0, 1.0);
  return choice;
}

/// The box of the points, once each scan's offset is taken off.
Extent aligned_box(std::span<const SlabPoint> points, const Eigen::VectorXd& offsets, double angle) {
  std::vector<SlabPoint> aligned(points.begin(), points.end());
  for (SlabPoint& point : aligned) {
    const Eigen::Index column = 2 * Eigen::Index{point.scan};
    point.u -= static_cast<float>(offsets[column]);
    point.v -= static_cast<float>(offsets[column + 1]);
  }
  // The points thin out evenly aft, so two quantiles extrapolate to the trailing edge.
  Extent box(aligned, angle, kStartStrayShare);
  const Extent inner(aligned, angle, 2.0 * kStartStrayShare);
  box.high.x() = 2.0 * box.high.x() - inner.high.x();
  return box;
}

/// The model that fills a box.
SlabModel model_in(const Extent& box, const Library& shapes, std::size_t scans) {
  const double angle = box.turn.angle();
  const double chord = std::max(box.size().x(), kLeastChord);
  const Choice choice = blend_of_thickness(shapes, box.size().y() / chord);
  SlabModel model{.first = choice.first,
                  .second = choice.second,
                  .noise = kStartNoise * chord,
                  .start_chord = chord,
                  .start_angle = angle,
                  .sides = std::vector<int>(scans, 0)};
  model.value[Parameter::kShare] = choice.share;

  // A cambered airfoil's chord line lies below the middle of its box.
  const aero::Airfoil shape = model.match(shapes);
  const double top = *std::max_element(shape.upper.begin(), shape.upper.end());
  const double bottom = *std::min_element(shape.lower.begin(), shape.lower.end());
  const double middle = 0.5 * (top + bottom);
  model.set_pose(chord, angle, box.at(kQuarterChord) - box.turn * Vector2d(0.0, middle * chord));
  return model;
}

}  // namespace

Library fitting_shapes(const Library& library) {
  require(!library.empty(), "the airfoil library is empty");
  for (const aero::Airfoil& airfoil : library) {
    require_finite(airfoil.upper, "an airfoil");
    require_finite(airfoil.lower, "an airfoil");
  }
  const aero::Airfoil& slimmest = library[thinnest(library, static_cast<int>(library.size()))];
  Library shapes = library;
  shapes.push_back(aero::circle());
  shapes.push_back(aero::with_thickness(slimmest, kThinnedShare * std::min(slimmest.thickness(), 1.0)));
  return shapes;
}

StartedSection start_section(const Library& shapes, std::span<const SlabPoint> points,
                             const Eigen::VectorXd& offsets, double angle) {
  const auto scans = static_cast<std::size_t>(offsets.size() / 2);
  SlabModel model = model_in(aligned_box(points, offsets, angle), shapes, scans);
  Choice choice;
  for (int round = 0; round < kStartRounds; ++round) {
    for (int step = 0; step < kStepsPerRound; ++step) {
      const Equations equations = linearise(model, shapes, points, offsets, Weighting::kLenient);
      model.advance(numerics::solve_symmetric(equations.normal, equations.slope));
      // Before the shapes have been chosen once, the modes' size says nothing of the surface.
      if (round > 0) update_mode_prior(model, numerics::invert_symmetric(equations.normal));
    }
    const Equations equations = linearise(model, shapes, points, offsets, Weighting::kLenient);
    choice = best_blend(model, shapes, equations);
    adopt(model, shapes, choice);
  }
  return {model, choice.misfit};
}

void describe_shape(SectionFit& fit, const SlabModel& model, const Library& shapes,
                    const Equations& equations) {
  // The thinned shape is reported as the airfoil that it was made from.
  const auto in_library = [&](int shape) {
    return shape == thinned_index(shapes) ? thinnest(shapes, circle_index(shapes)) : shape;
  };
  const Choice choice = best_blend(model, shapes, equations);
  fit.first = in_library(choice.first);
  fit.second = in_library(choice.second);
  fit.share = choice.share;
  fit.match = aero::blend(shapes[choice.first], shapes[choice.second], choice.share);
  fit.outline = model.airfoil(shapes);
  fit.thickness = fit.outline.thickness();
  fit.misfit = choice.misfit;
  fit.residual = model.noise;
  fit.coverage = equations.coverage;
}

double deflection_sigma(std::span<const Offset> offsets) {
  if (offsets.empty()) return 0.0;
  double sum = 0.0;
  for (const Offset& offset : offsets) sum += square(offset[1]);
  return std::sqrt(sum) / static_cast<double>(offsets.size());
}

}  // namespace windtwin::scan
