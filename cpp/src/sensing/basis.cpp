#include "sensing/basis.hpp"

#include <algorithm>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::sensing {
namespace {

using structure::PlanarBeam;

/// From ω² = g k tanh(k h).
double wave_number(double omega, double depth) {
  const double deep = square(omega) / kGravity;
  double k = deep / std::sqrt(std::tanh(deep * depth));
  for (int step = 0; step < 4; ++step) {
    const double tanh = std::tanh(k * depth);
    k -= (k * tanh - deep) / (tanh + k * depth * (1.0 - tanh * tanh));
  }
  return k;
}

PlanarBeam::Response as_response(const structure::Bending& b) {
  PlanarBeam::Response response(4, std::ssize(b.moment));
  for (Eigen::Index i = 0; i < response.cols(); ++i)
    response.col(i) << b.displacement[i], b.rotation[i], b.moment[i], b.shear[i];
  return response;
}

}  // namespace

Basis::Basis(const structure::Model& model, const structure::Mesh& mesh, const Method& method)
    : method_(method),
      beams_{PlanarBeam(model, mesh, structure::Plane::kForeAft),
             PlanarBeam(model, mesh, structure::Plane::kSideSide)},
      water_depth_(mesh.z.front() < 0.0 ? model.water_depth : 0.0),
      flexibility_(Eigen::RowVectorXd::Zero(std::ssize(mesh.z))) {
  for (Eigen::Index e = 0; e < std::ssize(mesh.elements); ++e) {
    const auto& element = mesh.elements[e];
    flexibility_.segment<2>(e).array() += 0.5 * element.length() / element.section.fore_aft_stiffness;
    symmetric_ = symmetric_ && element.section.fore_aft_stiffness == element.section.side_side_stiffness;
  }
  for (const auto& body : model.bodies) {
    symmetric_ = symmetric_ && body.inertia[0] == body.inertia[1] && body.centre[0] == body.centre[1];
  }
  const auto* multi = std::get_if<MultiBand>(&method.basis);
  if (multi == nullptr) {
    require(highest() > 0.0 && std::get<LoadDriven>(method.basis).wave_period >= 0.0,
            "the highest frequency must be positive, and the wave period not negative");
    return;
  }
  require(!multi->bands.empty(), "the multi-band method needs a band");
  const auto modes = structure::find_modes(model, 14, mesh.z);
  for (int plane = 0; plane < 2; ++plane) {
    const PlanarBeam& beam = beams_[plane];
    const std::array loads{beam.top_load(1.0, 0.0), beam.top_load(0.0, 1.0),
                           beam.wave_load(structure::deep_wave_number(multi->wave_period))};
    fixed_[plane] = beam.respond(loads, 0.0);
    for (const auto& mode : modes) {
      if (static_cast<int>(mode.kind) == plane)
        fixed_[plane].push_back(as_response(plane == 0 ? mode.fore_aft : mode.side_side));
    }
  }
  double below = 0.0;
  for (const Band& band : multi->bands) {
    require(band.high > below && !band.shapes.empty() && !band.sensors.empty(),
            "bands must rise, and each needs shapes and sensors");
    below = band.high;
    for (const Shape shape : band.shapes) {
      require(shape != Shape::kWave || water_depth_ > 0.0,
              "a band has the wave's shape, but the structure is not in water");
      require(static_cast<std::size_t>(shape) < std::min(fixed_[0].size(), fixed_[1].size()),
              "a band's mode was not found");
    }
  }
}

double Basis::highest() const {
  const auto* multi = std::get_if<MultiBand>(&method_.basis);
  return multi != nullptr ? multi->bands.back().high : std::get<LoadDriven>(method_.basis).max_frequency;
}

const Band* Basis::band_at(double frequency) const {
  const auto* multi = std::get_if<MultiBand>(&method_.basis);
  if (multi == nullptr) return nullptr;
  return &*std::find_if(multi->bands.begin(), multi->bands.end() - 1,
                        [&](const Band& band) { return frequency < band.high; });
}

double Basis::energy(const PlanarBeam::Response& a, const PlanarBeam::Response& b) const {
  return a.row(2).cwiseProduct(b.row(2)).dot(flexibility_);
}

Basis::Shapes Basis::driven(int plane, const LoadDriven& options, double frequency) const {
  const PlanarBeam& beam = beams_[plane];
  const double omega = 2.0 * kPi * frequency;
  std::vector loads{beam.top_load(1.0, 0.0), beam.top_load(0.0, 1.0)};
  if (water_depth_ > 0.0 && frequency > 0.0 && frequency >= options.wave_low &&
      frequency < options.wave_high) {
    loads.push_back(beam.wave_load(options.wave_period > 0.0
                                       ? structure::deep_wave_number(options.wave_period)
                                       : wave_number(omega, water_depth_)));
  }
  // Near a resonance all responses look alike. Made orthonormal in strain energy, they span the same
  // motions and stay apart, and the least-norm fit is the one that strains the structure least.
  Shapes shapes = beam.respond(loads, omega);
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) shapes[k] -= energy(shapes[k], shapes[j]) * shapes[j];
    shapes[k] /= std::sqrt(energy(shapes[k], shapes[k]));
  }
  return shapes;
}

std::array<Basis::Shapes, 2> Basis::at(double frequency) const {
  std::array<Shapes, 2> shapes;
  const Band* band = band_at(frequency);
  for (int plane = 0; plane < 2; ++plane) {
    if (band == nullptr) {
      shapes[plane] = plane == 1 && symmetric_
                          ? shapes[0]
                          : driven(plane, std::get<LoadDriven>(method_.basis), frequency);
      continue;
    }
    for (const Shape shape : band->shapes) {
      const auto& fixed = fixed_[plane][static_cast<std::size_t>(shape)];
      shapes[plane].emplace_back(fixed / std::sqrt(energy(fixed, fixed)));
    }
  }
  return shapes;
}

}  // namespace windtwin::sensing
