#pragma once

#include "scan/section_model.hpp"

namespace windtwin::scan {

/// The library, then a circle, then the thinnest airfoil made thinner still.
Library fitting_shapes(const Library& library);

struct StartedSection {
  Section section;
  double misfit = 0.0;
};

/// Fits one station alone, from its extent along `angle`, with the scans held at `offsets`.
StartedSection start_section(const Library& shapes, std::span<const SlabPoint> points,
                             const Eigen::VectorXd& offsets, double angle);

/// Fills in a fit's shape and quality from a section and its equations; not its place, offsets or sigmas.
void describe_shape(SectionFit& fit, const Section& section, const Library& shapes,
                    const Equations& equations);

}  // namespace windtwin::scan
