// Joins the stations' fits into one smooth blade.
//
// Each station's standard deviation is that of its fit, widened by a doubt for what the fit's covariance
// leaves out. Chord, twist, thickness, prebend and sweep are each Whittaker-smoothed with those
// deviations, and the thickness is then made to fall outboard. The frame's uncertainty is added last, as
// it is common to all stations.

#include "windtwin/scan/blade.hpp"

#include <algorithm>
#include <limits>

#include "scan/section_start.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/smoothing.hpp"

namespace windtwin::scan {
namespace {

using Fits = std::vector<SectionFit>;

constexpr double kUnknownSigma = std::numeric_limits<double>::infinity();
constexpr double kRoundThickness = 0.85;  // of the chord: a thicker section has no clear direction

// The flags' limits, which `Flag` documents.
constexpr double kFlaggedCoverage = 0.7;  // of the outline
constexpr double kFlaggedMisfit = 0.005;  // of the chord
constexpr double kScannerScatter = 0.02;  // m: a few times a scanner's range noise

// What the smoothed values are held to, where a gap is bridged far.
constexpr double kLeastThickness = 0.05;    // of the chord
constexpr double kLeastBridgedChord = 0.1;  // of the nearest fitted chord

/// Whether the points scatter more than the scanner and a passable misfit explain.
bool is_scattered(const SectionFit& fit) {
  return fit.residual > kScannerScatter + kFlaggedMisfit * fit.chord;
}

/// Whether the cloud had no scan ids, so that its scans could not be aligned.
bool is_one_scan(const SectionFit& fit) { return fit.offsets.size() == 1; }

Flag flag_of(const SectionFit& fit) {
  if (!fit.fitted) return Flag::kNoPoints;
  if (fit.coverage < kFlaggedCoverage) return Flag::kLowCoverage;
  if (fit.misfit > kFlaggedMisfit || is_scattered(fit)) return Flag::kNoAirfoilFits;
  return Flag::kNone;
}

/// What a fit's covariance leaves out, as a share of the chord: a poor match, an outline that is seen in
/// part, and the scatter of the points. The constants were chosen by trial on simulated scans.
double doubt_of(const SectionFit& fit) {
  constexpr double kLeastDoubt = 2e-4;
  constexpr double kFullCoverage = 0.9;
  // The unseen share of the outline counts squared, and more on a thick section, whose far side is less sure.
  constexpr double kUnseenDoubt = 0.2;
  constexpr double kThickUnseenDoubt = 3.0;
  // Noise mostly averages out. Among scans that cannot be told apart the scatter is sway, which does not.
  constexpr double kNoiseShare = 0.05;

  const double unseen = std::max(kFullCoverage - fit.coverage, 0.0);
  const double from_coverage = (kUnseenDoubt + kThickUnseenDoubt * square(fit.thickness)) * square(unseen);
  const bool blurred = is_one_scan(fit) || is_scattered(fit);
  const double lasting_share = blurred ? 1.0 : kNoiseShare;
  const double from_scatter = lasting_share * fit.residual / fit.chord;
  return kLeastDoubt + fit.misfit + from_coverage + from_scatter;
}

double chord_sigma_of(const SectionFit& fit) {
  return std::hypot(fit.chord_sigma, doubt_of(fit) * fit.chord);
}

double position_sigma_of(const SectionFit& fit) {
  return std::hypot(fit.position_sigma, doubt_of(fit) * fit.chord);
}

double thickness_sigma_of(const SectionFit& fit) { return std::hypot(fit.thickness_sigma, doubt_of(fit)); }

/// The rounder a section, the further an error of shape turns its chord.
double twist_sigma_of(const SectionFit& fit) {
  if (fit.thickness > kRoundThickness) return kUnknownSigma;
  return std::hypot(fit.twist_sigma, doubt_of(fit) / square(1.0 - fit.thickness));
}

/// The sigmas, widened at bad fits: lone stations off the cubic through four neighbours that run smoothly.
std::vector<double> widen_spikes(const std::vector<double>& y, const std::vector<double>& sigmas) {
  // Both were chosen by trial.
  constexpr double kSpikeLimit = 2.0;  // times the station's sigma and its neighbours' roughness together
  constexpr double kSpikeSigma = 3.0;  // times the spike's height

  std::vector<double> widened = sigmas;
  for (std::size_t k = 2; k + 2 < y.size(); ++k) {
    if (!std::isfinite(sigmas[k - 2] + sigmas[k - 1] + sigmas[k + 1] + sigmas[k + 2])) continue;
    const double cubic = (4.0 * (y[k - 1] + y[k + 1]) - y[k - 2] - y[k + 2]) / 6.0;
    const double spike = std::abs(y[k] - cubic);
    const double roughness = std::abs(y[k + 2] - 2.0 * y[k + 1] + 2.0 * y[k - 1] - y[k - 2]);
    if (spike > kSpikeLimit * (sigmas[k] + roughness)) widened[k] = kSpikeSigma * spike;
  }
  return widened;
}

numerics::Smoothed smooth_field(const Fits& fits, double SectionFit::* field,
                                double (*sigma_of)(const SectionFit&)) {
  // Neighbours share most of their errors, so smoothing leaves at least this much of them. Chosen by trial.
  constexpr double kSharedError = 0.7;

  std::vector<double> values;
  std::vector<double> sigmas;
  for (const SectionFit& fit : fits) {
    values.push_back(fit.*field);
    sigmas.push_back(fit.fitted ? sigma_of(fit) : kUnknownSigma);
  }
  numerics::Smoothed smoothed = numerics::smooth(values, widen_spikes(values, sigmas));
  for (std::size_t k = 0; k < fits.size(); ++k) {
    if (std::isfinite(sigmas[k])) smoothed.sigma[k] = std::max(smoothed.sigma[k], kSharedError * sigmas[k]);
  }
  return smoothed;
}

/// The fitted station nearest to `k`; of two, the inboard one. There must be one.
std::size_t nearest_fitted(const Fits& fits, std::size_t k) {
  for (std::size_t step = 0;; ++step) {
    if (step <= k && fits[k - step].fitted) return k - step;
    if (k + step < fits.size() && fits[k + step].fitted) return k + step;
  }
}

void check_enough_seen(const Fits& fits) {
  // A station shows an airfoil within these limits, which are far looser than the flags'. Chosen by trial.
  constexpr double kLeastCoverage = 0.3;
  constexpr double kMostError = 0.03;  // of the chord, for the misfit and for the scatter
  constexpr std::size_t kLeastCount = 5;
  constexpr std::size_t kLeastPercent = 60;

  std::size_t sound = 0;
  for (const SectionFit& fit : fits) {
    const bool close = fit.misfit < kMostError && fit.residual < kMostError * fit.chord;
    if (fit.fitted && fit.coverage > kLeastCoverage && close) ++sound;
  }
  if (sound < kLeastCount || 100 * sound < kLeastPercent * fits.size()) {
    throw InputError("only " + std::to_string(sound) + " of the blade's " + std::to_string(fits.size()) +
                     " stations show an airfoil; the scan is too sparse, or the frame is wrong");
  }
}

/// One side alone passes for a half-covered section, or for both sides of a very thin one.
bool looks_one_sided(const SectionFit& fit) {
  constexpr double kLeastCoverage = 0.6;
  constexpr double kLeastBlurredCoverage = 0.85;  // sway spreads one side over more of an outline
  constexpr double kThinnest = 0.11;              // of the chord: well below a typical blade's middle half
  const double least_coverage = is_one_scan(fit) ? kLeastBlurredCoverage : kLeastCoverage;
  return fit.fitted && (fit.coverage < least_coverage || fit.thickness < kThinnest);
}

void check_both_sides_seen(const Fits& fits) {
  const auto middle_half = std::span(fits).subspan(fits.size() / 4, fits.size() / 2);
  const auto one_sided = std::count_if(middle_half.begin(), middle_half.end(), looks_one_sided);
  require(2 * one_sided < std::ssize(middle_half),
          "the scans show only one side of the blade, which fixes neither its thickness nor its chord line; "
          "add a scan from the other side");
}

std::vector<double> falling_thickness(const numerics::Smoothed& thickness) {
  std::vector<double> values;
  std::vector<double> weights;
  for (std::size_t k = 0; k < thickness.value.size(); ++k) {
    values.push_back(std::clamp(thickness.value[k], kLeastThickness, 1.0));
    weights.push_back(1.0 / square(thickness.sigma[k]));
  }
  return numerics::non_increasing(values, weights);
}

/// Gives the round root the twist of the first section that has one.
void extend_twist_to_root(std::vector<double>& twist, const Fits& fits) {
  const auto shaped = std::find_if(fits.begin(), fits.end(), [](const SectionFit& fit) {
    return fit.fitted && fit.thickness <= kRoundThickness;
  });
  const std::ptrdiff_t first = shaped - fits.begin();
  std::fill_n(twist.begin(), first, twist[first]);
}

/// The chord's rate along the span at station `k`.
double chord_slope(const Blade& blade, std::size_t k) {
  const std::size_t before = k == 0 ? 0 : k - 1;
  const std::size_t after = std::min(k + 1, blade.span.size() - 1);
  return (blade.chord[after] - blade.chord[before]) / (blade.span[after] - blade.span[before]);
}

}  // namespace

Blade smooth_blade(const std::vector<SectionFit>& fits, const Frame& frame) {
  check_enough_seen(fits);
  check_both_sides_seen(fits);
  const numerics::Smoothed chord = smooth_field(fits, &SectionFit::chord, chord_sigma_of);
  const numerics::Smoothed twist = smooth_field(fits, &SectionFit::twist, twist_sigma_of);
  const numerics::Smoothed thickness = smooth_field(fits, &SectionFit::thickness, thickness_sigma_of);
  const numerics::Smoothed prebend = smooth_field(fits, &SectionFit::v, position_sigma_of);
  const numerics::Smoothed sweep = smooth_field(fits, &SectionFit::u, position_sigma_of);

  Blade blade;
  blade.twist = twist.value;
  extend_twist_to_root(blade.twist, fits);
  blade.thickness = falling_thickness(thickness);
  blade.thickness_sigma = thickness.sigma;
  blade.prebend = prebend.value;
  blade.sweep = sweep.value;
  for (std::size_t k = 0; k < fits.size(); ++k) {
    const std::size_t source = nearest_fitted(fits, k);
    blade.span.push_back(fits[k].span);
    blade.chord.push_back(std::max(chord.value[k], kLeastBridgedChord * fits[source].chord));
    blade.flags.push_back(flag_of(fits[k]));
    blade.source.push_back(source);
    blade.airfoils.push_back(aero::with_thickness(fits[source].match, blade.thickness[k]));
  }
  for (std::size_t k = 0; k < fits.size(); ++k) {
    // The scans' mean deflection cannot be told from prebend.
    const double bias = deflection_sigma(fits[blade.source[k]].offsets);
    blade.chord_sigma.push_back(std::hypot(chord.sigma[k], chord_slope(blade, k) * frame.span_sigma));
    blade.twist_sigma.push_back(std::hypot(twist.sigma[k], frame.twist_sigma));
    blade.prebend_sigma.push_back(std::hypot(prebend.sigma[k], frame.axis_sigma * fits[k].span, bias));
  }
  return blade;
}

}  // namespace windtwin::scan
