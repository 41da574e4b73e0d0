#pragma once

// Where a station's fit starts, and what is reported of it at the end.

#include "scan/section_model.hpp"

namespace windtwin::scan {

/// The library, then a circle, then the thinnest airfoil made thinner still.
Library fitting_shapes(const Library& library);

struct StartedSection {
  SlabModel model;
  double misfit = 0.0;  ///< of the best blend, RMS, as a share of the chord
};

/// Fits one station alone, from its extent along `angle`, with the scans held at `offsets`.
StartedSection start_section(const Library& shapes, std::span<const SlabPoint> points,
                             const Eigen::VectorXd& offsets, double angle);

/// Fills in a fit's shape and quality from a model and its equations; not its pose, offsets or sigmas.
void describe_shape(SectionFit& fit, const SlabModel& model, const Library& shapes,
                    const Equations& equations);

/// The standard deviation of the scans' mean deflection in v, judged from their spread, m.
double deflection_sigma(std::span<const Offset> offsets);

}  // namespace windtwin::scan
