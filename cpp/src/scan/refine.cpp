// The joint fit of every station and every scan's deflection, by Gauss–Newton.
//
// A scan's offset at the relative span s is a quartic, d₀ + d₁ s + … + d₄ s⁴, in u and in v. Stations are
// tied together only through these deflections. So each station's parameters are eliminated from its
// equations, which section_model.hpp shows, by the Schur complement:
//
//   gain          = normal⁻¹ coupling
//   reduced       = scan_normal − couplingᵀ gain
//   reduced slope = scan_slope − gainᵀ slope.
//
// The reduced equations of all stations give the deflections' step, and each station's step
// follows from that.

#include "windtwin/scan/refine.hpp"

#include "numerics/dense.hpp"
#include "scan/extent.hpp"
#include "scan/sampling.hpp"
#include "scan/section_start.hpp"
#include "windtwin/core/parallel.hpp"
#include "windtwin/core/units.hpp"

namespace windtwin::scan {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index kDeflectionTerms = 5;
using DeflectionTerms = Eigen::Matrix<double, kDeflectionTerms, 1>;

// The priors on a scan's deflection, as standard deviations about zero. The first two terms are errors of
// registration and the rest is bending. They are typical of a survey in calm weather.
constexpr double kShiftPrior = 0.01;     // m
constexpr double kTiltPrior = 0.02;      // m at the tip
constexpr double kBendingPrior = 0.002;  // of the blade's length, at the tip, for each term

constexpr std::size_t kJointSample = 1500;  // points of a station, in all but the last passes
constexpr std::size_t kLeastStations = 5;   // as many as a deflection has terms

/// A part of the blade, in shares of its span.
struct SpanRange {
  double from;
  double to;
};

// Near the tip the scans lie farther apart than the blade is thick, and would be taken for each
// other's far side. So the fit grows outwards, and the deflections found so far bring them together
// first. Chosen by trial.
constexpr std::array<SpanRange, 5> kGrowth{
    {{0.25, 0.55}, {0.18, 0.7}, {0.11, 0.82}, {0.05, 0.92}, {0.0, 1.0}}};

/// How one Gauss–Newton step is taken.
struct JointPass {
  Weighting weighting = Weighting::kLenient;
  bool choose_shapes = false;  // each station first picks its two library shapes anew
  bool every_point = false;    // else a sample
};

// The schedule, chosen by trial: some plain passes after each growth, then those that settle the whole blade.
constexpr int kGrowthPasses = 3;
constexpr std::array<JointPass, 6> kSettlingPasses{{
    {.weighting = Weighting::kLenient, .choose_shapes = true},
    {.weighting = Weighting::kLenient},
    {.weighting = Weighting::kStrict},
    {.weighting = Weighting::kStrict, .choose_shapes = true},
    {.weighting = Weighting::kStrict},
    {.weighting = Weighting::kStrict},
}};
constexpr int kFinalPasses = 4;
constexpr JointPass kFinalPass{.weighting = Weighting::kStrict, .every_point = true};

/// A station that has enough points, and the state of its fit.
struct Slot {
  const Station* station = nullptr;
  std::vector<SlabPoint> sample;
  double relative_span = 0.0;
  DeflectionTerms powers;  // of the relative span
  SlabModel model;
  Equations equations;
  MatrixXd covariance;  // of the parameters, given the deflections
  MatrixXd gain;        // how the parameters give way to the scans' offsets
  MatrixXd reduced;
  VectorXd reduced_slope;
};

/// Eliminates the station's own parameters from its equations.
void eliminate(Slot& slot) {
  const Equations& equations = slot.equations;
  slot.covariance = numerics::invert_symmetric(equations.normal);
  slot.gain = numerics::times(slot.covariance, equations.coupling);
  slot.reduced = -numerics::transposed_times(equations.coupling, slot.gain);
  for (Index column = 0; column < slot.reduced.cols(); column += 2) {
    slot.reduced.block<2, 2>(column, column) += equations.scan_normal.middleCols<2>(column);
  }
  slot.reduced_slope = equations.scan_slope - numerics::transposed_times_vector(slot.gain, equations.slope);
}

double height_at(const aero::Airfoil& airfoil, int i) { return airfoil.upper[i] - airfoil.lower[i]; }

/// How each parameter changes the thickness of `outline`, at its thickest place.
Parameters thickness_derivatives(const aero::Airfoil& outline, const SlabModel& model,
                                 const Library& shapes) {
  int thickest = 0;
  for (int i = 0; i < aero::kSidePoints; ++i) {
    if (height_at(outline, i) > height_at(outline, thickest)) thickest = i;
  }
  Parameters row = Parameters::Zero();
  row[Parameter::kShare] =
      height_at(shapes[model.second], thickest) - height_at(shapes[model.first], thickest);
  for (int k = 0; k < Parameter::kModeCount; ++k) {
    row[Parameter::kModes + k] = height_at(shape_modes()[k], thickest);
  }
  return row;
}

class JointFit {
 public:
  JointFit(const std::vector<Station>& stations, const Library& library, int threads)
      : shapes_(fitting_shapes(library)), threads_(threads), columns_(2 * Index{count_scans(stations)}) {
    require(!stations.empty() && stations.back().span > 0.0, "there are no stations to fit");
    length_ = stations.back().span;
    for (const Station& station : stations) {
      if (station.points.size() < kMinPoints) continue;
      const double s = station.span / length_;
      Slot& slot = slots_.emplace_back();
      slot.station = &station;
      slot.sample = subsample(station.points, kJointSample);
      slot.relative_span = s;
      slot.powers = {1.0, s, s * s, s * s * s, s * s * s * s};
    }
    require(slots_.size() >= kLeastStations, "no blade found: fewer than five stations hold points");
    deflection_.setZero(columns_, kDeflectionTerms);

    // At 40 % of the span a section has a clear long axis, and is still far thicker than it sways.
    begin_ = slots_.size() * 2 / 5;
    end_ = begin_ + 1;
    start(slots_[begin_], long_axis(slots_[begin_].sample));
  }

  /// Starts the stations in `range`, each from its neighbour's angle. The two directions run side by side.
  void grow(const SpanRange& range) {
    parallel_for(2, threads_, [&](std::size_t direction) {
      if (direction == 0) {
        grow_inwards(range.from);
      } else {
        grow_outwards(range.to);
      }
    });
  }

  /// Takes one Gauss–Newton step of every started station and the deflections.
  void step(const JointPass& pass) {
    parallel_for(end_ - begin_, threads_, [&](std::size_t k) { prepare(slots_[begin_ + k], pass); });
    const MatrixXd change = solve_deflections();
    deflection_ += change;
    for (std::size_t k = begin_; k < end_; ++k) {
      Slot& slot = slots_[k];
      const VectorXd alone = numerics::times_vector(slot.covariance, slot.equations.slope);
      const VectorXd given_way = numerics::times_vector(slot.gain, change * slot.powers);
      slot.model.advance(alone - given_way);
      update_mode_prior(slot.model, slot.covariance);
    }
  }

  [[nodiscard]] std::vector<SectionFit> results(const std::vector<Station>& stations) const {
    const MatrixXd deflection_covariance = numerics::invert_positive(normal_);
    std::vector<SectionFit> fits(stations.size());
    for (std::size_t k = 0; k < stations.size(); ++k) {
      fits[k].span = stations[k].span;
      fits[k].points = stations[k].points.size();
    }
    parallel_for(slots_.size(), threads_, [&](std::size_t k) {
      const Slot& slot = slots_[k];
      SectionFit& fit = fits[slot.station - stations.data()];
      describe(fit, slot);
      set_sigmas(fit, slot, deflection_covariance);
    });
    return fits;
  }

 private:
  /// The u and v of each scan's deflection at a station.
  [[nodiscard]] VectorXd offsets(const Slot& slot) const { return deflection_ * slot.powers; }

  void start(Slot& slot, double angle) const {
    slot.model = start_section(shapes_, slot.sample, offsets(slot), angle).model;
  }

  void grow_inwards(double from) {
    while (begin_ > 0 && slots_[begin_ - 1].relative_span >= from) {
      start(slots_[begin_ - 1], slots_[begin_].model.value[Parameter::kAngle]);
      --begin_;
    }
  }

  void grow_outwards(double to) {
    while (end_ < slots_.size() && slots_[end_].relative_span <= to) {
      start(slots_[end_], slots_[end_ - 1].model.value[Parameter::kAngle]);
      ++end_;
    }
  }

  /// Sets a station's equations for this pass, and reduces them.
  void prepare(Slot& slot, const JointPass& pass) const {
    const VectorXd moved = offsets(slot);
    if (pass.choose_shapes) {
      const Equations trial = linearise(slot.model, shapes_, slot.sample, moved, pass.weighting);
      adopt(slot.model, shapes_, best_blend(slot.model, shapes_, trial));
    }
    const std::vector<SlabPoint>& points = pass.every_point ? slot.station->points : slot.sample;
    slot.equations = linearise(slot.model, shapes_, points, moved, pass.weighting);
    eliminate(slot);
  }

  /// The deflections' step, with a column for each term. The priors also fix what the points cannot: that the
  /// scans' mean deflection is zero.
  MatrixXd solve_deflections() {
    const double bending = kBendingPrior * length_;
    const std::array<double, kDeflectionTerms> sigmas{kShiftPrior, kTiltPrior, bending, bending, bending};
    const Index unknowns = kDeflectionTerms * columns_;
    normal_.setZero(unknowns, unknowns);
    VectorXd slope(unknowns);
    for (Index term = 0; term < kDeflectionTerms; ++term) {
      const double weight = 1.0 / square(sigmas[term]);
      for (Index column = 0; column < columns_; ++column) {
        const Index unknown = term * columns_ + column;
        normal_(unknown, unknown) = weight;
        slope[unknown] = -deflection_(column, term) * weight;
      }
    }
    for (std::size_t k = begin_; k < end_; ++k) add_station(normal_, slope, slots_[k]);

    const std::optional<VectorXd> change = numerics::solve_positive(normal_, slope);
    if (!change || !change->allFinite()) throw InputError("the scans could not be aligned to each other");
    return MatrixXd::Map(change->data(), columns_, kDeflectionTerms);
  }

  /// Adds a station's reduced equations to the deflections'. Cholesky reads only the lower triangle.
  void add_station(MatrixXd& normal, VectorXd& slope, const Slot& slot) const {
    for (Index a = 0; a < kDeflectionTerms; ++a) {
      slope.segment(a * columns_, columns_) += slot.powers[a] * slot.reduced_slope;
      for (Index b = 0; b <= a; ++b) {
        const double factor = slot.powers[a] * slot.powers[b];
        normal.block(a * columns_, b * columns_, columns_, columns_) += factor * slot.reduced;
      }
    }
  }

  void describe(SectionFit& fit, const Slot& slot) const {
    describe_shape(fit, slot.model, shapes_, slot.equations);
    fit.fitted = true;
    fit.chord = slot.model.value[Parameter::kChord];
    fit.twist = slot.model.value[Parameter::kAngle];
    fit.u = slot.model.value[Parameter::kU];
    fit.v = slot.model.value[Parameter::kV];
    const VectorXd moved = offsets(slot);
    for (Index column = 0; column < columns_; column += 2) {
      fit.offsets.push_back({moved[column], moved[column + 1]});
    }
  }

  void set_sigmas(SectionFit& fit, const Slot& slot, const MatrixXd& deflection_covariance) const {
    MatrixXd gain(Parameter::kCount, kDeflectionTerms * columns_);
    for (Index term = 0; term < kDeflectionTerms; ++term) {
      gain.middleCols(term * columns_, columns_) = slot.powers[term] * slot.gain;
    }
    const MatrixXd from_deflections =
        numerics::times_transposed(numerics::times(gain, deflection_covariance), gain);
    const MatrixXd covariance = slot.covariance + from_deflections;
    const Parameters thickness = thickness_derivatives(fit.outline, slot.model, shapes_);
    fit.chord_sigma = std::sqrt(covariance(Parameter::kChord, Parameter::kChord));
    fit.twist_sigma = std::sqrt(covariance(Parameter::kAngle, Parameter::kAngle));
    fit.thickness_sigma = std::sqrt(thickness.dot(Parameters(numerics::times_vector(covariance, thickness))));
    // The scans' mean deflection moves all stations alike. `smooth_blade` adds it, so it is left out here.
    const double u_variance = slot.covariance(Parameter::kU, Parameter::kU);
    const double v_variance = slot.covariance(Parameter::kV, Parameter::kV);
    fit.position_sigma = std::sqrt(u_variance + v_variance);
  }

  Library shapes_;
  int threads_;
  Index columns_;        // u and v of each scan
  double length_ = 0.0;  // of the blade, m
  std::vector<Slot> slots_;
  std::size_t begin_ = 0;  // the first started slot
  std::size_t end_ = 0;    // one past the last
  MatrixXd deflection_;    // a row for each of the columns, and a column for each term; m
  MatrixXd normal_;        // of the deflections, in the last step
};

}  // namespace

std::vector<SectionFit> fit_jointly(const std::vector<Station>& stations, const Library& library,
                                    int threads) {
  JointFit fit(stations, library, threads);
  for (const SpanRange& range : kGrowth) {
    fit.grow(range);
    for (int pass = 0; pass < kGrowthPasses; ++pass) fit.step({.weighting = Weighting::kLenient});
  }
  for (const JointPass& pass : kSettlingPasses) fit.step(pass);
  for (int pass = 0; pass < kFinalPasses; ++pass) fit.step(kFinalPass);
  return fit.results(stations);
}

}  // namespace windtwin::scan
