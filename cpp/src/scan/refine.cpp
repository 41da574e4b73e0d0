// Stations are tied together only through the scans' deflections, so each station's parameters are
// eliminated (Schur complement), the deflections solved, and the stations updated from them.

#include "windtwin/scan/refine.hpp"

#include <Eigen/Cholesky>

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using P = Parameter;

/// A scan's deflection is a polynomial in the relative span: registration error (1, s), then bending.
constexpr Index kTerms = 5;
using Basis = Eigen::Matrix<double, kTerms, 1>;

Basis basis_at(double s) { return {1.0, s, s * s, s * s * s, s * s * s * s}; }

struct Slot {
  const Station* station = nullptr;
  std::vector<SlabPoint> few;
  Basis basis;
  Section section;
  Equations equations;
  ParameterMatrix covariance;  // given the deflections
  MatrixXd gain;               // how the parameters give way to the scans' offsets
  MatrixXd reduced;
  VectorXd reduced_slope;
};

class JointFit {
 public:
  JointFit(const std::vector<Station>& stations, const Library& library, int threads)
      : shapes_(fitting_shapes(library)), threads_(threads), columns_(2 * Index{count_scans(stations)}) {
    require(!stations.empty() && stations.back().span > 0.0, "there are no stations to fit");
    length_ = stations.back().span;
    for (const Station& station : stations) {
      if (station.points.size() < kMinPoints) continue;
      Slot& slot = slots_.emplace_back();
      slot.station = &station;
      slot.few = subsample(station.points, 1500);
      slot.basis = basis_at(station.span / length_);
    }
    require(slots_.size() >= 5, "no blade found: fewer than five stations hold points");
    deflection_.setZero(columns_, kTerms);
    begin_ = end_ = slots_.size() * 2 / 5;
  }

  /// Starts the stations from `from` to `to` of the span, each from its neighbour.
  void grow(double from, double to) {
    if (begin_ == end_) start(slots_[end_], long_axis(slots_[end_].few));
    end_ = std::max(end_, begin_ + 1);
    const auto angle = [&](std::size_t k) { return slots_[k].section.value[P::kAngle]; };
    parallel_for(2, threads_, [&](std::size_t outwards) {
      if (outwards == 1) {
        for (; end_ < slots_.size() && slots_[end_].basis[1] <= to; ++end_)
          start(slots_[end_], angle(end_ - 1));
      } else {
        for (; begin_ > 0 && slots_[begin_ - 1].basis[1] >= from; --begin_)
          start(slots_[begin_ - 1], angle(begin_));
      }
    });
  }

  /// One Gauss–Newton step of every started station and the deflections.
  void step(bool every_point, bool strict, bool reselect) {
    parallel_for(end_ - begin_, threads_, [&](std::size_t k) {
      Slot& slot = slots_[begin_ + k];
      if (reselect) {
        slot.equations = linearise(slot.section, shapes_, slot.few, offsets(slot), strict);
        adopt(slot.section, shapes_, best_blend(slot.section, shapes_, slot.equations));
      }
      slot.equations = linearise(slot.section, shapes_, every_point ? slot.station->points : slot.few,
                                 offsets(slot), strict);
      eliminate(slot);
    });
    const MatrixXd change = solve_deflections();
    deflection_ += change;
    for (std::size_t k = begin_; k < end_; ++k) {
      Slot& slot = slots_[k];
      slot.section.advance(slot.covariance * slot.equations.slope - slot.gain * (change * slot.basis));
      update_mode_prior(slot.section, slot.covariance);
    }
  }

  [[nodiscard]] std::vector<SectionFit> results(const std::vector<Station>& stations) const {
    const MatrixXd covariance = solver_.solve(MatrixXd::Identity(kTerms * columns_, kTerms * columns_));
    std::vector<SectionFit> fits(stations.size());
    for (std::size_t k = 0; k < stations.size(); ++k) {
      fits[k].span = stations[k].span;
      fits[k].points = stations[k].points.size();
    }
    parallel_for(slots_.size(), threads_, [&](std::size_t k) {
      describe(fits[slots_[k].station - stations.data()], slots_[k], covariance);
    });
    return fits;
  }

 private:
  [[nodiscard]] VectorXd offsets(const Slot& slot) const { return deflection_ * slot.basis; }

  void start(Slot& slot, double angle) const {
    slot.section = start_section(shapes_, slot.few, offsets(slot), angle).section;
  }

  void eliminate(Slot& slot) const {
    const Equations& e = slot.equations;
    slot.covariance = numerics::invert_symmetric(e.normal);
    slot.gain = slot.covariance * e.coupling;
    slot.reduced = -e.coupling.transpose() * slot.gain;
    for (Index c = 0; c < columns_; c += 2) slot.reduced.block<2, 2>(c, c) += e.scan_normal.middleCols<2>(c);
    slot.reduced_slope = e.scan_slope - slot.gain.transpose() * e.slope;
  }

  /// The priors also fix what the points cannot: the scans' mean deflection is zero.
  MatrixXd solve_deflections() {
    const double bending = 0.002 * length_;
    const Basis sigma(0.01, 0.02, bending, bending, bending);
    MatrixXd normal = MatrixXd::Zero(kTerms * columns_, kTerms * columns_);
    MatrixXd slope = -deflection_ * sigma.cwiseAbs2().cwiseInverse().asDiagonal();
    for (Index a = 0; a < kTerms; ++a)
      normal.diagonal().segment(a * columns_, columns_).fill(1.0 / square(sigma[a]));
    for (std::size_t k = begin_; k < end_; ++k) {
      const Slot& slot = slots_[k];
      slope += slot.reduced_slope * slot.basis.transpose();
      for (Index a = 0; a < kTerms; ++a) {
        for (Index b = 0; b <= a; ++b) {
          normal.block(a * columns_, b * columns_, columns_, columns_) +=
              slot.basis[a] * slot.basis[b] * slot.reduced;
        }
      }
    }
    solver_.compute(normal);
    const VectorXd change = solver_.solve(slope.reshaped());
    require(solver_.info() == Eigen::Success && change.allFinite(),
            "the scans could not be aligned to each other");
    return change.reshaped(columns_, kTerms);
  }

  void describe(SectionFit& fit, const Slot& slot, const MatrixXd& deflection_covariance) const {
    const Section& section = slot.section;
    describe_shape(fit, section, shapes_, slot.equations);
    fit.fitted = true;
    fit.chord = section.value[P::kChord];
    fit.twist = section.value[P::kAngle];
    fit.u = section.value[P::kU];
    fit.v = section.value[P::kV];
    const VectorXd moved = offsets(slot);
    for (Index c = 0; c < columns_; c += 2) fit.offsets.push_back({moved[c], moved[c + 1]});

    MatrixXd gain(P::kCount, kTerms * columns_);
    for (Index a = 0; a < kTerms; ++a) gain.middleCols(a * columns_, columns_) = slot.basis[a] * slot.gain;
    const ParameterMatrix covariance = slot.covariance + gain * deflection_covariance * gain.transpose();
    const auto gap = [](const aero::Airfoil& a, int i) { return a.upper[i] - a.lower[i]; };
    int thickest = 0;
    for (int i = 0; i < aero::kSidePoints; ++i) {
      if (gap(fit.outline, i) > gap(fit.outline, thickest)) thickest = i;
    }
    Parameters thickness = Parameters::Zero();
    thickness[P::kShare] = gap(shapes_[section.second], thickest) - gap(shapes_[section.first], thickest);
    for (int k = 0; k < P::kModeCount; ++k) thickness[P::kModes + k] = gap(shape_modes()[k], thickest);
    fit.chord_sigma = std::sqrt(covariance(P::kChord, P::kChord));
    fit.twist_sigma = std::sqrt(covariance(P::kAngle, P::kAngle));
    fit.thickness_sigma = std::sqrt(thickness.dot(covariance * thickness));
    fit.position_sigma = std::sqrt(slot.covariance(P::kU, P::kU) + slot.covariance(P::kV, P::kV));
  }

  Library shapes_;
  int threads_;
  Index columns_;  // u and v of each scan
  double length_ = 0.0;
  std::vector<Slot> slots_;
  std::size_t begin_ = 0;  // the started slots
  std::size_t end_ = 0;
  MatrixXd deflection_;
  Eigen::LLT<MatrixXd> solver_;
};

}  // namespace

std::vector<SectionFit> fit_jointly(const std::vector<Station>& stations, const Library& library,
                                    int threads) {
  JointFit fit(stations, library, threads);
  // Near the tip the scans lie farther apart than the blade is thick, and would be taken for each
  // other's far side. Growing outwards lets the deflections found so far bring them together first.
  for (const auto& [from, to] :
       {std::pair{0.25, 0.55}, {0.18, 0.7}, {0.11, 0.82}, {0.05, 0.92}, {0.0, 1.0}}) {
    fit.grow(from, to);
    for (int pass = 0; pass < 3; ++pass) fit.step(false, false, false);
  }
  for (int pass = 0; pass < 6; ++pass) fit.step(false, pass >= 2, pass % 3 == 0);
  for (int pass = 0; pass < 4; ++pass) fit.step(true, true, false);
  return fit.results(stations);
}

}  // namespace windtwin::scan
