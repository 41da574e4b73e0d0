#pragma once

#include <Eigen/Core>
#include <vector>

#include "windtwin/sensing/expansion.hpp"

namespace windtwin::sensing {

/// At each frequency, a target's bending towards x is `shapes · gain.topRows(rank) · sensors`, and towards y
/// the same with the lower rows. The gains are real, because the structure is taken as undamped.
///
/// Over all frequencies the targets span only a dozen or so shapes, so only that many signals need to be
/// transformed back to time, however many targets there are.
struct Transfer {
  Eigen::MatrixXd shapes;              ///< a row a target; the number of its columns is the rank
  std::vector<Eigen::MatrixXf> gains;  ///< by frequency; above the last, nothing is passed
  std::vector<double> conditions;      ///< of each frequency's weighted fit
};

/// The transfer at 0, `frequency_step`, … Hz, up to the method's highest frequency or for `most_bins` of
/// them. Throws InputError if the model, a sensor or the method is faulty.
Transfer build_transfer(const structure::Model& model, std::span<const Sensor> sensors,
                        std::span<const Probe> targets, const Method& method, double frequency_step,
                        std::size_t most_bins, int threads);

}  // namespace windtwin::sensing
