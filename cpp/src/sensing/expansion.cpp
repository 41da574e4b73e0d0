// Expands a record in the frequency domain.
//
// Each sensor's signal is centred, scaled by its noise, extended at both ends and transformed. The gains of
// transfer.hpp turn these spectra into those of a few common shapes, which are transformed back. Each
// target is then a weighted sum of the shapes' histories. The transforms work in floats, so the means go
// round them in doubles.

#include "windtwin/sensing/expansion.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "numerics/dense.hpp"
#include "numerics/fft.hpp"
#include "sensing/kernels.hpp"
#include "sensing/transfer.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/fatigue/damage.hpp"

namespace windtwin::sensing {
namespace {

using numerics::BatchFft;

constexpr double kExtension = 60.0;      // s at each end: three periods of the lowest band's edge
constexpr double kLeastExtension = 8.0;  // samples at each end
constexpr double kLeastTimeStep = 1e-5;  // s
constexpr double kLargestMean = 1e20;    // in units of the noise: a larger one is no measurement

// The limits on a record's samples. The upper one bounds the memory that a thread takes.
constexpr std::size_t kLeastSamples = 16;
constexpr std::size_t kMostSamples = 2'000'000;

/// The number of groups of `size` that hold `count` things.
std::size_t groups_of(std::size_t size, std::size_t count) { return (count + size - 1) / size; }

/// One sensor's gains on the eight shapes from `first`, times `scale`.
Lanes term_of(const Eigen::MatrixXf& gain, Eigen::Index sensor, Eigen::Index first, float scale) {
  const Eigen::Index rank = gain.rows() / 2;
  const Eigen::Index count = std::min<Eigen::Index>(Lanes::kComplex, rank - first);
  Lanes term{};
  for (Eigen::Index k = 0; k < count; ++k) {
    term.value[k] = scale * gain(first + k, sensor);
    term.value[Lanes::kComplex + k] = scale * gain(rank + first + k, sensor);
  }
  return term;
}

/// Appends a frequency's terms, and returns how many sensors have a part in it.
std::uint32_t add_terms(Gains& gains, const Eigen::MatrixXf& gain, std::span<const Sensor> sensors,
                        std::size_t length) {
  std::vector<std::uint32_t> taking_part;
  for (std::uint32_t s = 0; s < sensors.size(); ++s) {
    if (!gain.col(s).isZero(0.0F)) taking_part.push_back(s);
  }
  for (Eigen::Index first = 0; first < gain.rows() / 2; first += kComplex) {
    for (const std::uint32_t s : taking_part) {
      // Parting the lanes doubles the spectra, and the backward transform multiplies by the length.
      const auto scale = static_cast<float>(0.5 * sensors[s].noise / static_cast<double>(length));
      gains.terms.push_back(term_of(gain, s, first, scale));
      gains.sensors.push_back(s);
    }
  }
  return static_cast<std::uint32_t>(taking_part.size());
}

/// For each bin, the first of the unbroken run of bins that have its gain.
std::vector<std::size_t> first_alike(const std::vector<Eigen::MatrixXf>& gains) {
  std::vector<std::size_t> first(gains.size(), 0);
  for (std::size_t bin = 1; bin < gains.size(); ++bin) {
    first[bin] = gains[bin] == gains[bin - 1] ? first[bin - 1] : bin;
  }
  return first;
}

/// The gains of each frequency, in the order in which they will be read.
Gains laid_out(const std::vector<Eigen::MatrixXf>& gains, std::span<const Sensor> sensors,
               const BatchFft& fft) {
  const auto place = [&](std::size_t bin) { return static_cast<std::uint32_t>(fft.place(bin % fft.size())); };
  std::vector<std::size_t> bins(fft.size() / 2 + 1);
  std::iota(bins.begin(), bins.end(), 0);
  std::sort(bins.begin(), bins.end(),
            [&](std::size_t a, std::size_t b) { return fft.place(a) < fft.place(b); });

  const std::vector<std::size_t> alike = first_alike(gains);
  std::vector<Gains::Line> known(gains.size(), Gains::Line{});  // the terms that have been laid, by `alike`
  Gains laid;
  for (const std::size_t bin : bins) {
    Gains::Line line{.here = place(bin), .mirror = place(fft.size() - bin), .count = 0, .first = 0};
    if (bin < gains.size()) {
      Gains::Line& shared = known[alike[bin]];
      if (shared.count == 0) {
        shared.first = laid.terms.size();
        shared.count = add_terms(laid, gains[bin], sensors, fft.size());
      }
      line.first = shared.first;
      line.count = shared.count;
    }
    laid.lines.push_back(line);
  }
  return laid;
}

/// A sample beyond a record's `end`: the mirror image of the one `inside` it, times `fade`.
/// Where a lane's `sign` is −1, the image is also turned over about the end's value.
Lanes mirrored(const Lanes& end, const Lanes& inside, const Lanes& sign, float fade) {
  Lanes outside;
  for (std::size_t k = 0; k < kReal; ++k) {
    outside.value[k] = fade * ((1.0F - sign.value[k]) * end.value[k] + sign.value[k] * inside.value[k]);
  }
  return outside;
}

}  // namespace

struct Expansion::Operator {
  /// Takes a target's history about its mean, and that mean.
  using Use = std::function<void(std::span<const float> samples, double mean)>;

  BatchFft fft;
  double time_step;
  std::vector<Sensor> sensors;
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd steady;  // the gain at zero frequency, for the means
  Gains gains;
  std::vector<double> conditions;

  [[nodiscard]] std::size_t rank() const { return static_cast<std::size_t>(shapes.cols()); }

  /// Calls `use` for each direction and target in turn, without `trim` samples at either end.
  void expand(std::span<const Signal<double>> signals, std::span<const double> directions, std::size_t trim,
              const Use& use) const {
    check(signals, directions, trim);
    // The shapes' spectra take the place of the sensors', and the memory serves the thread's next record too.
    thread_local std::vector<Lanes> storage;
    const std::size_t inputs = groups_of(kReal, sensors.size());
    const std::size_t outputs = groups_of(kComplex, rank());
    storage.resize(std::max(storage.size(), std::max(inputs, outputs) * fft.size()));
    const Batches in(storage.data(), inputs, fft.size());
    const Batches out(storage.data(), outputs, fft.size());

    const Eigen::VectorXd means = numerics::times_vector(steady, load(signals, in));
    for (std::size_t b = 0; b < in.count(); ++b) fft.forward(in[b]);
    apply_gains(gains, in, out);
    for (std::size_t b = 0; b < out.count(); ++b) fft.backward(out[b]);

    const std::size_t kept = signals[0].size - 2 * trim;
    for (const double direction : directions) {
      const Bearing bearing{static_cast<float>(std::cos(direction)), static_cast<float>(std::sin(direction))};
      emit(out, means, bearing, trim, kept, use);
    }
  }

  void check(std::span<const Signal<double>> signals, std::span<const double> directions,
             std::size_t trim) const {
    require(signals.size() == sensors.size(), "each sensor needs one signal");
    require_finite(directions, "a direction");
    const std::size_t samples = signals[0].size;
    for (const auto& signal : signals) require(signal.size == samples, "the signals must be equally long");
    require(padded_length(samples, time_step) == fft.size(),
            "the expansion was built for records of another length");
    require(trim < samples / 2 && samples - 2 * trim >= 2,
            "the record is too short for what is trimmed from its ends");
  }

  /// Lays each signal in its lane, about its mean and in units of its noise. Returns those means.
  [[nodiscard]] Eigen::VectorXd load(std::span<const Signal<double>> signals, const Batches& in) const {
    Eigen::VectorXd means(std::ssize(signals));
    std::vector<Centred> centred;
    for (Eigen::Index s = 0; s < means.size(); ++s) {
      const Centred signal{
          .samples = signals[s], .mean = mean_of(signals[s]), .scale = 1.0 / sensors[s].noise};
      means[s] = signal.mean * signal.scale;
      if (!(std::abs(means[s]) < kLargestMean)) {
        throw InputError("sensor " + std::to_string(s) + " has a sample that is not finite");
      }
      centred.push_back(signal);
    }
    for (std::size_t b = 0; b < in.count(); ++b) {
      const std::size_t first = b * kReal;
      const std::size_t count = std::min(kReal, signals.size() - first);
      interleave(std::span(centred).subspan(first, count), in[b].data());
      extend(in[b], std::span(sensors).subspan(first, count), signals[0].size);
    }
    return means;
  }

  /// Continues each end of a batch's `samples`, fading to zero. `in_lanes` are the batch's sensors.
  ///
  /// A plain transform would join the record's ends with a jump, which rings through the high bands. So each
  /// is continued by its mirror image: turned over, which keeps the slope, except for an acceleration, where
  /// that would add an offset that passes for tilt.
  void extend(std::span<Lanes> batch, std::span<const Sensor> in_lanes, std::size_t samples) const {
    Lanes sign{};
    for (std::size_t k = 0; k < in_lanes.size(); ++k) {
      sign.value[k] = in_lanes[k].probe.quantity == Quantity::kAcceleration ? 1.0F : -1.0F;
    }
    const std::size_t length = batch.size();
    const std::size_t last = samples - 1;
    const std::size_t extension = std::min((length - samples) / 2, last);
    for (std::size_t t = samples + extension; t < length - extension; ++t) batch[t] = Lanes{};
    for (std::size_t k = 1; k <= extension; ++k) {
      const float fade = 0.5F + 0.5F * fft.cosine(k * length / (2 * extension));
      batch[last + k] = mirrored(batch[last], batch[last - k], sign, fade);
      batch[length - k] = mirrored(batch[0], batch[k], sign, fade);
    }
  }

  /// Calls `use` for each target in one direction, on `kept` samples from `first_sample` of the
  /// shapes' histories.
  void emit(const Batches& histories, const Eigen::VectorXd& means, Bearing bearing, std::size_t first_sample,
            std::size_t kept, const Use& use) const {
    thread_local std::vector<float> scratch;
    const std::size_t length = groups_of(kRun, kept) * kRun;
    float* const runs = aligned(scratch, (rank() + kRows) * length);
    float* const rows = runs + rank() * length;
    for (std::size_t b = 0; b < histories.count(); ++b) {
      const std::size_t first_shape = b * kComplex;
      const std::size_t count = std::min(kComplex, rank() - first_shape);
      towards(&histories[b][first_sample], length, bearing, count, rank(), runs + first_shape * kRun);
    }

    const Eigen::VectorXd shape_means =
        bearing.cos * means.head(shapes.cols()) + bearing.sin * means.tail(shapes.cols());
    const Eigen::VectorXd target_means = numerics::times_vector(shapes, shape_means);
    for (Eigen::Index first = 0; first < shapes.rows(); first += kRows) {
      const auto count = std::min<Eigen::Index>(kRows, shapes.rows() - first);
      combine(runs, rank(), row_weights(first, count).data(), length, rows);
      for (Eigen::Index k = 0; k < count; ++k) use({rows + k * length, kept}, target_means[first + k]);
    }
  }

  /// The weights of `count` targets from `first`, as `combine` takes them.
  [[nodiscard]] std::vector<float> row_weights(Eigen::Index first, Eigen::Index count) const {
    std::vector<float> weights(kRows * rank(), 0.0F);
    for (Eigen::Index shape = 0; shape < shapes.cols(); ++shape) {
      for (Eigen::Index k = 0; k < count; ++k) {
        weights[shape * kRows + k] = static_cast<float>(shapes(first + k, shape));
      }
    }
    return weights;
  }
};

std::size_t Expansion::padded_length(std::size_t samples, double time_step) {
  require(samples >= kLeastSamples && time_step > kLeastTimeStep && std::isfinite(time_step),
          "a record needs at least 16 samples, and a positive time step");
  require(samples <= kMostSamples,
          "a record to expand may hold at most 2,000,000 samples; cut it into shorter ones");
  const double extension = std::clamp(kExtension / time_step, kLeastExtension, static_cast<double>(samples));
  return BatchFft::good_size(samples + 2 * static_cast<std::size_t>(extension));
}

Expansion::Expansion(const structure::Model& model, std::span<const Sensor> sensors,
                     std::span<const Probe> targets, const Method& method, double time_step,
                     std::size_t length, int threads) {
  require(length >= 2 * kLeastSamples && length <= 4 * kMostSamples && time_step > kLeastTimeStep,
          "the length must come from padded_length");
  const double frequency_step = 1.0 / (static_cast<double>(length) * time_step);
  Transfer transfer =
      build_transfer(model, sensors, targets, method, frequency_step, length / 2 + 1, threads);

  // The signals will come in units of their noise.
  Eigen::MatrixXd steady = transfer.gains[0].cast<double>();
  for (Eigen::Index s = 0; s < steady.cols(); ++s) steady.col(s) *= sensors[s].noise;
  BatchFft fft(length);
  Gains gains = laid_out(transfer.gains, sensors, fft);
  operator_ = std::make_shared<const Operator>(Operator{.fft = std::move(fft),
                                                        .time_step = time_step,
                                                        .sensors = {sensors.begin(), sensors.end()},
                                                        .shapes = std::move(transfer.shapes),
                                                        .steady = std::move(steady),
                                                        .gains = std::move(gains),
                                                        .conditions = std::move(transfer.conditions)});
}

std::vector<float> Expansion::histories(std::span<const Signal<double>> signals,
                                        std::span<const double> directions) const {
  std::vector<float> all;
  operator_->expand(signals, directions, 0, [&](std::span<const float> samples, double mean) {
    for (const float sample : samples) all.push_back(static_cast<float>(sample + mean));
  });
  return all;
}

std::vector<double> Expansion::equivalent_loads(std::span<const Signal<double>> signals,
                                                std::span<const double> directions, double wohler_exponent,
                                                std::size_t trim) const {
  std::vector<double> loads;
  operator_->expand(signals, directions, trim, [&](std::span<const float> samples, double /*mean*/) {
    fatigue::DamageCounter counter({&wohler_exponent, 1});
    counter.add(Signal<float>(samples));
    const double seconds = static_cast<double>(samples.size() - 1) * operator_->time_step;
    loads.push_back(counter.equivalent_loads(seconds)[0]);
  });
  return loads;
}

std::span<const double> Expansion::conditions() const { return operator_->conditions; }

}  // namespace windtwin::sensing
