#include "windtwin/scan/blade.hpp"

#include <algorithm>
#include <limits>

#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/numerics/smoothing.hpp"
#include "windtwin/numerics/statistics.hpp"

namespace windtwin::scan {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::infinity();
constexpr double kRound = 0.85;  // a thicker section has no chord direction to speak of

Flag flag_of(const SectionFit& fit) {
  if (!fit.fitted) return Flag::kNoPoints;
  if (fit.coverage < 0.7) return Flag::kLowCoverage;
  return fit.misfit > 0.005 || fit.residual > 0.02 + 0.005 * fit.chord ? Flag::kNoAirfoilFits : Flag::kNone;
}

/// What a fit's covariance leaves out, as a share of the chord: a poor match, an outline seen in part, and
/// the scatter of the points. Among scans that cannot be told apart, that is sway, and does not average out.
double doubt(const SectionFit& fit) {
  const bool blurred = fit.offsets.size() == 1 || fit.residual > 0.02 + 0.005 * fit.chord;
  return 2e-4 + fit.misfit + (0.2 + 3.0 * square(fit.thickness)) * square(std::max(0.9 - fit.coverage, 0.0)) +
         (blurred ? 1.0 : 0.05) * fit.residual / fit.chord;
}

template <class Sigma>
numerics::Smoothed smooth_field(const std::vector<SectionFit>& fits, double SectionFit::* field,
                                const Sigma& sigma_of) {
  std::vector<double> values;
  std::vector<double> sigma;
  for (const SectionFit& fit : fits) {
    values.push_back(fit.*field);
    sigma.push_back(fit.fitted ? sigma_of(fit) : kUnknown);
  }
  // A lone station off the cubic through its four neighbours, where they run smoothly, is a bad fit.
  const std::vector<double> stated = sigma;
  for (std::size_t k = 2; k + 2 < fits.size(); ++k) {
    if (!std::isfinite(stated[k - 2] + stated[k - 1] + stated[k + 1] + stated[k + 2])) continue;
    const double* y = &values[k];
    const double spike = std::abs(y[0] - (4.0 * (y[-1] + y[1]) - y[-2] - y[2]) / 6.0);
    if (spike > 2.0 * (sigma[k] + std::abs(y[2] - 2.0 * y[1] + 2.0 * y[-1] - y[-2]))) sigma[k] = 3.0 * spike;
  }
  auto smoothed = numerics::smooth(values, sigma);
  // Neighbours share these errors, so smoothing does not average them away.
  for (std::size_t k = 0; k < fits.size(); ++k) {
    if (std::isfinite(stated[k])) smoothed.sigma[k] = std::max(smoothed.sigma[k], 0.7 * stated[k]);
  }
  return smoothed;
}

std::size_t nearest_fitted(const std::vector<SectionFit>& fits, std::size_t k) {
  for (std::size_t step = 0;; ++step) {
    if (step <= k && fits[k - step].fitted) return k - step;
    if (k + step < fits.size() && fits[k + step].fitted) return k + step;
  }
}

void check_enough_seen(const std::vector<SectionFit>& fits) {
  const auto sound = std::ranges::count_if(fits, [](const SectionFit& fit) {
    return fit.fitted && fit.coverage > 0.3 && fit.misfit < 0.03 && fit.residual < 0.03 * fit.chord;
  });
  if (sound < 5 || 10 * sound < 6 * std::ssize(fits)) {
    throw InputError("only " + std::to_string(sound) + " of the blade's " + std::to_string(fits.size()) +
                     " stations show an airfoil; the scan is too sparse, or the frame is wrong");
  }
  // One side alone passes for a half-covered section, or for both sides of a very thin one.
  const auto middle = std::span(fits).subspan(fits.size() / 4, fits.size() / 2);
  const auto one_sided = std::ranges::count_if(middle, [](const SectionFit& fit) {
    return fit.fitted && (fit.coverage < (fit.offsets.size() == 1 ? 0.85 : 0.6) || fit.thickness < 0.11);
  });
  require(2 * one_sided < std::ssize(middle),
          "the scans show only one side of the blade, which fixes neither its thickness nor its chord line; "
          "add a scan from the other side");
}

}  // namespace

Blade smooth_blade(const std::vector<SectionFit>& fits, const Frame& frame) {
  check_enough_seen(fits);
  using Fit = SectionFit;
  const auto position_sigma = [](const Fit& f) { return std::hypot(f.position_sigma, doubt(f) * f.chord); };
  auto chord = smooth_field(fits, &Fit::chord,
                            [](const Fit& f) { return std::hypot(f.chord_sigma, doubt(f) * f.chord); });
  auto twist = smooth_field(fits, &Fit::twist, [](const Fit& f) {
    return f.thickness > kRound ? kUnknown : std::hypot(f.twist_sigma, doubt(f) / square(1.0 - f.thickness));
  });
  auto thickness = smooth_field(fits, &Fit::thickness,
                                [](const Fit& f) { return std::hypot(f.thickness_sigma, doubt(f)); });
  const auto prebend = smooth_field(fits, &Fit::v, position_sigma);

  std::vector<double> weights;
  for (std::size_t k = 0; k < fits.size(); ++k) {
    weights.push_back(1.0 / square(thickness.sigma[k]));
    thickness.value[k] = std::clamp(thickness.value[k], 0.05, 1.0);
    chord.value[k] = std::max(chord.value[k], 0.1 * fits[nearest_fitted(fits, k)].chord);
  }
  Blade blade;
  blade.chord = chord.value;
  blade.twist = twist.value;
  blade.thickness = numerics::non_increasing(thickness.value, weights);
  blade.thickness_sigma = thickness.sigma;
  blade.prebend = prebend.value;
  blade.sweep = smooth_field(fits, &Fit::u, position_sigma).value;

  // The round root takes the twist of the first section that has one.
  const auto shaped =
      std::ranges::find_if(fits, [](const Fit& f) { return f.fitted && f.thickness <= kRound; }) -
      fits.begin();
  std::fill_n(blade.twist.begin(), shaped, blade.twist[shaped]);

  for (std::size_t k = 0; k < fits.size(); ++k) {
    const std::size_t before = std::max<std::size_t>(k, 1) - 1;
    const std::size_t after = std::min(k + 1, fits.size() - 1);
    const double taper = (chord.value[after] - chord.value[before]) / (fits[after].span - fits[before].span);
    // The scans' mean deflection cannot be told from prebend; their spread says how large it may be.
    double spread = 0.0;
    const std::size_t source = nearest_fitted(fits, k);
    for (const Offset& offset : fits[source].offsets) spread += square(offset[1]);
    const double bias =
        std::sqrt(spread) / static_cast<double>(std::max<std::size_t>(fits[source].offsets.size(), 1));
    blade.span.push_back(fits[k].span);
    blade.chord_sigma.push_back(std::hypot(chord.sigma[k], taper * frame.span_sigma));
    blade.twist_sigma.push_back(std::hypot(twist.sigma[k], frame.twist_sigma));
    blade.prebend_sigma.push_back(std::hypot(prebend.sigma[k], frame.axis_sigma * fits[k].span, bias));
    blade.flags.push_back(flag_of(fits[k]));
    blade.source.push_back(source);
    blade.airfoils.push_back(aero::with_thickness(fits[source].match, blade.thickness[k]));
  }
  return blade;
}

}  // namespace windtwin::scan
