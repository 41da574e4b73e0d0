#include "scan/section_start.hpp"

#include "numerics/dense.hpp"
#include "scan/extent.hpp"

namespace windtwin::scan {
namespace {

using P = Parameter;

int thinnest(const Library& shapes, std::size_t among) {
  const auto first = shapes.begin();
  return static_cast<int>(std::ranges::min_element(first, first + static_cast<std::ptrdiff_t>(among), {},
                                                   &aero::Airfoil::thickness) -
                          first);
}

/// The blend of the two shapes that enclose `thickness` most closely.
Choice blend_of_thickness(const Library& shapes, double thickness) {
  Choice choice{static_cast<int>(shapes.size()) - 1, static_cast<int>(shapes.size()) - 2};
  double below = shapes[choice.first].thickness();
  double above = shapes[choice.second].thickness();
  for (int i = 0; i < std::ssize(shapes); ++i) {
    const double t = shapes[i].thickness();
    if (t <= thickness && t > below && t < above) std::tie(choice.first, below) = std::pair(i, t);
    if (t > thickness && t < above && t > below) std::tie(choice.second, above) = std::pair(i, t);
  }
  choice.share = std::clamp((thickness - below) / (above - below), 0.0, 1.0);
  return choice;
}

}  // namespace

Library fitting_shapes(const Library& library) {
  require(!library.empty(), "the airfoil library is empty");
  for (const aero::Airfoil& airfoil : library) {
    require_finite(airfoil.upper, "an airfoil");
    require_finite(airfoil.lower, "an airfoil");
  }
  Library shapes = library;
  const aero::Airfoil& thin = library[thinnest(library, library.size())];
  shapes.push_back(aero::circle());
  shapes.push_back(aero::with_thickness(thin, 0.6 * std::min(thin.thickness(), 1.0)));
  return shapes;
}

StartedSection start_section(const Library& shapes, std::span<const SlabPoint> points,
                             const Eigen::VectorXd& offsets, double angle) {
  std::vector<SlabPoint> aligned(points.begin(), points.end());
  for (SlabPoint& p : aligned) {
    p.u -= static_cast<float>(offsets[2 * Eigen::Index{p.scan}]);
    p.v -= static_cast<float>(offsets[2 * Eigen::Index{p.scan} + 1]);
  }
  Extent box(aligned, angle, 0.015);
  box.high.x() = 2.0 * box.high.x() - Extent(aligned, angle, 0.03).high.x();  // points thin out evenly aft
  const double chord = std::max(box.size().x(), 0.01);
  Choice choice = blend_of_thickness(shapes, box.size().y() / chord);
  Section section{.first = choice.first,
                  .second = choice.second,
                  .noise = 0.03 * chord,
                  .start_chord = chord,
                  .start_angle = angle,
                  .sides = std::vector<int>(offsets.size() / 2, 0)};
  section.value[P::kShare] = choice.share;
  const aero::Airfoil shape = section.match(shapes);
  const double middle = 0.5 * (std::ranges::max(shape.upper) + std::ranges::min(shape.lower));
  section.value.head<4>() << chord, angle, box.at(0.25) - box.turn * Vector2d(0.0, middle * chord);

  for (int pass = 0; pass < 9; ++pass) {
    const Equations equations = linearise(section, shapes, points, offsets, false);
    if (pass % 3 == 2) {
      choice = best_blend(section, shapes, equations);
      adopt(section, shapes, choice);
      continue;
    }
    section.advance(numerics::solve_symmetric(equations.normal, equations.slope));
    if (pass > 2) update_mode_prior(section, numerics::invert_symmetric(equations.normal));
  }
  return {section, choice.misfit};
}

void describe_shape(SectionFit& fit, const Section& section, const Library& shapes,
                    const Equations& equations) {
  const Choice choice = best_blend(section, shapes, equations);
  const int circle = static_cast<int>(shapes.size()) - 2;
  const auto listed = [&](int shape) { return shape > circle ? thinnest(shapes, circle) : shape; };
  fit.first = listed(choice.first);
  fit.second = listed(choice.second);
  fit.share = choice.share;
  fit.match = aero::blend(shapes[choice.first], shapes[choice.second], choice.share);
  fit.outline = section.airfoil(shapes);
  fit.thickness = fit.outline.thickness();
  fit.misfit = choice.misfit;
  fit.residual = section.noise;
  fit.coverage = equations.coverage;
}

}  // namespace windtwin::scan
