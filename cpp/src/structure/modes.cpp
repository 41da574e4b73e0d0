#include "windtwin/structure/modes.hpp"

#include <array>

#include "numerics/dense.hpp"
#include "structure/lanczos.hpp"
#include "structure/planar.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::structure {
namespace {

using Eigen::Index;
using Block = Chain<6>::Block;

// A node's freedoms are ordered by kind: x and its slope, y and its slope, twist, heave.
constexpr int kTwist = 4;
constexpr int kHeave = 5;
constexpr std::array<int, 6> kKindOf{0, 0, 1, 1, 2, 3};

Block rigid_mass(const Body& body) {
  Eigen::Matrix<double, 3, 6> turn = Eigen::Matrix<double, 3, 6>::Zero();
  turn(0, 3) = -1.0;  // a slope towards y is a turn about −x
  turn(1, 1) = turn(2, kTwist) = 1.0;
  const auto [x, y, z] = body.centre;
  Eigen::Matrix3d lever;
  lever << 0, z, -y, -z, 0, x, y, -x, 0;
  Eigen::Matrix<double, 3, 6> move = lever * turn;
  move(0, 0) = move(1, 2) = move(2, kHeave) = 1.0;
  const auto [xx, yy, zz, xy, xz, yz] = body.inertia;
  Eigen::Matrix3d inertia;
  inertia << xx, xy, xz, xy, yy, yz, xz, yz, zz;
  return body.mass * move.transpose() * move + turn.transpose() * inertia * turn;
}

void add_rod(Chain<6>& chain, std::size_t e, int freedom, double own, double mutual) {
  chain.diagonal[e](freedom, freedom) += own;
  chain.diagonal[e + 1](freedom, freedom) += own;
  chain.upper[e](freedom, freedom) += mutual;
}

void add_plane(Chain<6>& chain, std::size_t e, int first, const Eigen::Matrix4d& element) {
  chain.diagonal[e].block<2, 2>(first, first) += element.topLeftCorner<2, 2>();
  chain.upper[e].block<2, 2>(first, first) += element.topRightCorner<2, 2>();
  chain.diagonal[e + 1].block<2, 2>(first, first) += element.bottomRightCorner<2, 2>();
}

std::pair<Chain<6>, Chain<6>> assemble(const Model& model, const Mesh& mesh,
                                       const std::array<PlanarBeam, 2>& planes) {
  Chain<6> stiffness(mesh.z.size());
  Chain<6> mass(mesh.z.size());
  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    for (int plane = 0; plane < 2; ++plane) {
      add_plane(stiffness, e, 2 * plane, planes[plane].elements()[e].stiffness);
      add_plane(mass, e, 2 * plane, planes[plane].elements()[e].mass);
    }
    const Segment& s = mesh.elements[e].section;
    const double l = mesh.elements[e].length();
    add_rod(stiffness, e, kTwist, s.torsional_stiffness / l, -s.torsional_stiffness / l);
    add_rod(stiffness, e, kHeave, s.axial_stiffness / l, -s.axial_stiffness / l);
    add_rod(mass, e, kTwist, 2.0 * s.rotary_inertia * l / 3.0, s.rotary_inertia * l / 3.0);
    add_rod(mass, e, kHeave, s.mass * l / 3.0, s.mass * l / 6.0);
  }
  for (const Spring& spring : model.springs) {
    for (const int k : {0, 2}) stiffness.diagonal[mesh.node_at(spring.z)](k, k) += spring.stiffness;
  }
  const auto attach = [&](const Body& body, std::size_t node) {
    mass.diagonal[node] += rigid_mass(body);
    if (!model.geometric_stiffness) return;
    for (const int k : {1, 3}) stiffness.diagonal[node](k, k) -= kGravity * body.mass * body.centre[2];
  };
  for (const Body& body : model.bodies) attach(body, mesh.node_at(body.z));
  attach(model.top, mesh.elements.size());
  for (int freedom = model.clamped ? 0 : kTwist; freedom < 6; ++freedom) {
    stiffness.hold(freedom, 1.0);
    mass.hold(freedom, 0.0);
  }
  return {std::move(stiffness), std::move(mass)};
}

/// K φ, with each freedom's part of the strain energy φᵀ K φ to be read from it; K couples no two kinds.
Chain<6>::Field elastic_forces(const Chain<6>& stiffness, const Eigen::Ref<const Eigen::VectorXd>& shape) {
  Chain<6>::Field forces(6, shape.size() / 6);
  stiffness.multiply(Chain<6>::Field::Map(shape.data(), 6, forces.cols()), forces);
  return forces;
}

/// Any blend of modes that share a frequency is a mode. The blends that keep the kinds apart are the
/// eigenvectors of the strain energy weighted by kind.
void part_equal_modes(Eigenpairs& pairs, const Chain<6>& stiffness) {
  const Eigen::Array<double, 6, 1> rank = Eigen::Array<int, 6, 1>::Map(kKindOf.data()).cast<double>();
  for (Index first = 0, size = 1; first < pairs.values.size(); first += size) {
    for (size = 1; first + size < pairs.values.size() &&
                   pairs.values[first + size] < pairs.values[first] * (1.0 + 1e-5);)
      ++size;
    if (size == 1) continue;
    auto group = pairs.vectors.middleCols(first, size);
    Eigen::MatrixXd energy(size, size);
    for (Index k = 0; k < size; ++k) {
      const Chain<6>::Field ranked = elastic_forces(stiffness, group.col(k)).array().colwise() * rank;
      energy.col(k) = group.transpose() * ranked.reshaped();
    }
    group = (group * numerics::symmetric_spectrum(energy).vectors).eval();
  }
}

}  // namespace

std::vector<Mode> find_modes(const Model& model, int count, std::span<const double> heights) {
  require(count >= 1 && count <= 40, "the number of modes must be from 1 to 40");
  const Mesh mesh(model, heights);
  const std::array planes{PlanarBeam(model, mesh, Plane::kForeAft),
                          PlanarBeam(model, mesh, Plane::kSideSide)};
  const auto [stiffness, mass] = assemble(model, mesh, planes);
  Eigenpairs pairs = lowest_modes(stiffness, mass, count + 1);  // the last may have a twin
  part_equal_modes(pairs, stiffness);

  std::vector<Mode> modes(count);
  const auto unloaded = planes[0].top_load(0.0, 0.0);
  for (int k = 0; k < count; ++k) {
    Eigen::Map<Chain<6>::Field> shape(pairs.vectors.col(k).data(), 6, std::ssize(mesh.z));
    const Eigen::Matrix<double, 6, 1> parts =
        elastic_forces(stiffness, pairs.vectors.col(k)).cwiseProduct(shape).rowwise().sum();
    Index kind = 0;
    Eigen::Vector4d(parts[0] + parts[1], parts[2] + parts[3], parts[kTwist], parts[kHeave]).maxCoeff(&kind);
    const auto main = shape.row(std::array{0, 2, kTwist, kHeave}[kind]);
    if (main.maxCoeff() < -main.minCoeff()) shape *= -1.0;

    const double omega = std::sqrt(pairs.values[k]);
    Mode& mode = modes[k];
    mode.frequency = omega / (2.0 * kPi);
    mode.kind = static_cast<ModeKind>(kind);
    mode.fore_aft = at_heights(planes[0].with_forces(shape.topRows<2>(), unloaded, omega), mesh, heights);
    mode.side_side =
        at_heights(planes[1].with_forces(shape.middleRows<2>(2), unloaded, omega), mesh, heights);
    for (const double height : heights)
      mode.twist.push_back(shape(kTwist, static_cast<Index>(mesh.node_at(height))));
  }
  return modes;
}

}  // namespace windtwin::structure
