#include "structure/planar.hpp"

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::structure {
namespace {

void assemble(Chain<2>& chain, std::size_t e, const Eigen::Matrix4d& element) {
  chain.diagonal[e] += element.topLeftCorner<2, 2>();
  chain.upper[e] += element.topRightCorner<2, 2>();
  chain.diagonal[e + 1] += element.bottomRightCorner<2, 2>();
}

}  // namespace

PlanarBeam::PlanarBeam(const Model& model, const Mesh& mesh, Plane plane)
    : z_(mesh.z),
      stiffness_(z_.size()),
      mass_(z_.size()),
      clamped_(model.clamped),
      water_depth_(model.water_depth) {
  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    elements_.push_back(mesh.elements[e].bending(plane));
    assemble(stiffness_, e, elements_[e].stiffness);
    assemble(mass_, e, elements_[e].mass);
  }
  for (const Spring& spring : model.springs)
    stiffness_.diagonal[mesh.node_at(spring.z)](0, 0) += spring.stiffness;
  // A weight above its node tips it further.
  const double gravity = model.geometric_stiffness ? kGravity : 0.0;
  stiffness_.diagonal.back()(1, 1) -= gravity * model.top.mass * model.top.centre[2];
  const int along = plane == Plane::kForeAft ? 0 : 1;
  for (const Body& body : model.bodies) {
    const std::size_t node = mesh.node_at(body.z);
    const Eigen::Vector2d arm(1.0, body.centre[2]);
    mass_.diagonal[node] += body.mass * arm * arm.transpose();
    mass_.diagonal[node](1, 1) += body.inertia[1 - along] + body.mass * square(body.centre[along]);
    stiffness_.diagonal[node](1, 1) -= gravity * body.mass * body.centre[2];
  }
  for (int freedom = 0; clamped_ && freedom < 2; ++freedom) {
    stiffness_.hold(freedom, 1.0);
    mass_.hold(freedom, 0.0);
  }
  require(ChainSolver<2>(stiffness_).positive(), kUnstable);
}

PlanarBeam::Loading PlanarBeam::top_load(double force, double moment) const {
  return {Eigen::Matrix4Xd::Zero(4, std::ssize(elements_)), {force, moment}};
}

PlanarBeam::Loading PlanarBeam::line_load(const std::function<double(double)>& intensity) const {
  Loading loading = top_load(0.0, 0.0);
  for (Eigen::Index e = 0; e < loading.elements.cols(); ++e) {
    const double l = z_[e + 1] - z_[e];
    for (const auto& [x, weight] :
         {std::pair{0.1127016653792583, 5.0 / 18.0}, {0.5, 8.0 / 18.0}, {0.8872983346207417, 5.0 / 18.0}}) {
      const double rise = x * x * (3.0 - 2.0 * x);
      loading.elements.col(e) +=
          weight * l * intensity(z_[e] + x * l) *
          Eigen::Vector4d(1.0 - rise, l * x * square(1.0 - x), rise, -l * x * x * (1.0 - x));
    }
  }
  return loading;
}

PlanarBeam::Loading PlanarBeam::wave_load(double wave_number) const {
  const double k = wave_number;
  const double h = water_depth_;
  // cosh(k (z + h)) / cosh(k h), in a form that cannot overflow.
  return line_load([&](double z) {
    return z > 0.0 || z < -h
               ? 0.0
               : (std::exp(k * z) + std::exp(-k * (z + 2.0 * h))) / (1.0 + std::exp(-2.0 * k * h));
  });
}

std::vector<PlanarBeam::Response> PlanarBeam::respond(std::span<const Loading> loadings, double omega) const {
  Chain<2> dynamic = stiffness_;
  for (std::size_t i = 0; i < z_.size(); ++i) dynamic.diagonal[i] -= square(omega) * mass_.diagonal[i];
  for (std::size_t i = 0; i + 1 < z_.size(); ++i) dynamic.upper[i] -= square(omega) * mass_.upper[i];
  const ChainSolver<2> solver(std::move(dynamic));
  std::vector<Response> responses;
  const auto count = std::ssize(elements_);
  for (const Loading& loading : loadings) {
    Field motion(2, count + 1);
    motion << loading.elements.topRows<2>(), loading.top;
    motion.rightCols(count) += loading.elements.bottomRows<2>();
    if (clamped_) motion.col(0).setZero();
    solver.solve_in_place(motion);
    responses.push_back(with_forces(motion, loading, omega));
  }
  return responses;
}

PlanarBeam::Response PlanarBeam::with_forces(const Field& motion, const Loading& loading,
                                             double omega) const {
  Response response(4, motion.cols());
  response.topRows<2>() = motion;
  for (Eigen::Index e = 0; e + 1 < motion.cols(); ++e) {
    const Eigen::Vector4d ends = Eigen::Vector4d::Map(&motion(0, e));
    const Eigen::Vector4d forces =
        elements_[e].stiffness * ends - square(omega) * (elements_[e].mass * ends) - loading.elements.col(e);
    response.block<2, 1>(2, e + 1) << forces[3], forces[2];
    if (e == 0) response.block<2, 1>(2, 0) << -forces[1], -forces[0];
  }
  return response;
}

double deep_wave_number(double period) {
  require(period > 0.0, "the wave period must be positive");
  return square(2.0 * kPi / period) / kGravity;
}

Bending at_heights(const PlanarBeam::Response& response, const Mesh& mesh, std::span<const double> heights) {
  Bending bending;
  for (const double height : heights) {
    const auto node = response.col(static_cast<Eigen::Index>(mesh.node_at(height)));
    bending.displacement.push_back(node[0]);
    bending.rotation.push_back(node[1]);
    bending.moment.push_back(node[2]);
    bending.shear.push_back(node[3]);
  }
  return bending;
}

Bending static_response(const Model& model, Plane plane, const Loads& loads,
                        std::span<const double> heights) {
  require(loads.line_z.size() == loads.line_load.size(), "the line load needs a value for each height");
  require_increasing(loads.line_z, "the line load's height");
  require_finite(loads.line_load, "the line load");
  require(std::isfinite(loads.top_force + loads.top_moment + loads.wave), "the loads must be finite");
  const Mesh mesh(model, heights);
  const PlanarBeam beam(model, mesh, plane);
  auto loading = beam.line_load([&](double z) {
    const bool loaded = !loads.line_z.empty() && z >= loads.line_z.front() && z <= loads.line_z.back();
    return loaded ? numerics::interpolate(loads.line_z, loads.line_load, z) : 0.0;
  });
  loading.elements += loads.wave * beam.wave_load(deep_wave_number(loads.wave_period)).elements;
  loading.top << loads.top_force, loads.top_moment;
  return at_heights(beam.respond({&loading, 1}, 0.0)[0], mesh, heights);
}

}  // namespace windtwin::structure
