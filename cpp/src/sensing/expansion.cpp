#include "windtwin/sensing/expansion.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/fft.hpp"
#include "sensing/kernels.hpp"
#include "sensing/transfer.hpp"
#include "windtwin/core/error.hpp"
#include "windtwin/core/units.hpp"
#include "windtwin/fatigue/damage.hpp"

namespace windtwin::sensing {
namespace {

using numerics::BatchFft;

constexpr double kExtension = 60.0;  // s at each end: three periods of the lowest band's edge

/// Appends a frequency's terms, and returns how many sensors have a part in it.
std::uint32_t add_terms(Gains& to, const Eigen::MatrixXf& gain, std::span<const Sensor> sensors,
                        std::size_t length) {
  const Eigen::Index rank = gain.rows() / 2;
  std::uint32_t count = 0;
  for (Eigen::Index first = 0; first < rank; first += kComplex) {
    for (Eigen::Index s = 0; s < gain.cols(); ++s) {
      if ((gain.col(s).array() == 0.0F).all()) continue;
      // Parting the lanes doubles the spectra, and the backward transform multiplies by the length.
      const auto scale = static_cast<float>(0.5 * sensors[s].noise / static_cast<double>(length));
      Lanes& term = to.terms.emplace_back();
      for (int lane = 0; lane < Lanes::kReal; ++lane) {
        const Eigen::Index r = first + lane % Lanes::kComplex;
        term.value[lane] = r < rank ? scale * gain(lane / Lanes::kComplex * rank + r, s) : 0.0F;
      }
      to.sensors.push_back(static_cast<std::uint32_t>(s));
      count += static_cast<std::uint32_t>(first == 0);
    }
  }
  return count;
}

/// The gains of each frequency up to the highest that is expanded, in the order in which they will be read.
Gains laid_out(const std::vector<Eigen::MatrixXf>& gains, std::span<const Sensor> sensors,
               const BatchFft& fft) {
  std::vector<std::size_t> same_as(gains.size(), 0);
  for (std::size_t bin = 1; bin < gains.size(); ++bin)
    same_as[bin] = gains[bin] == gains[bin - 1] ? same_as[bin - 1] : bin;
  const auto place = [&](std::size_t bin) { return static_cast<std::uint32_t>(fft.place(bin % fft.size())); };
  std::vector<std::size_t> bins(fft.size() / 2 + 1);
  std::iota(bins.begin(), bins.end(), 0);
  std::ranges::sort(bins, {}, place);
  Gains laid;
  std::vector<Gains::Line> shared(gains.size(), Gains::Line{});
  for (const std::size_t bin : bins) {
    Gains::Line& line = laid.lines.emplace_back(Gains::Line{place(bin), place(fft.size() - bin), 0, 0});
    if (bin >= gains.size()) continue;
    Gains::Line& known = shared[same_as[bin]];
    if (known.count == 0) {
      known.first = laid.terms.size();
      known.count = add_terms(laid, gains[bin], sensors, fft.size());
    }
    line.first = known.first;
    line.count = known.count;
  }
  return laid;
}

}  // namespace

struct Expansion::Operator {
  BatchFft fft;
  double time_step;
  std::vector<Sensor> sensors;
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd steady;  // the gain at zero frequency, for the means
  Gains gains;
  std::vector<double> conditions;

  /// Continues each end of `n` samples, fading to zero.
  ///
  /// A plain transform would join the record's ends with a jump, which rings through the high bands. So each
  /// is continued by its mirror image: turned over, which keeps the slope, except for an acceleration, where
  /// that would add an offset that passes for tilt.
  void extend(std::span<Lanes> batch, std::size_t first_sensor, std::size_t n) const {
    std::array<float, kReal> sign{};
    for (std::size_t k = 0; k < kReal && first_sensor + k < sensors.size(); ++k)
      sign[k] = sensors[first_sensor + k].probe.quantity == Quantity::kAcceleration ? 1.0F : -1.0F;
    const auto mirrored = [&](const Lanes& end, const Lanes& inside, float fade) {
      Lanes outside;
      for (std::size_t k = 0; k < kReal; ++k)
        outside.value[k] = fade * ((1.0F - sign[k]) * end.value[k] + sign[k] * inside.value[k]);
      return outside;
    };
    const std::size_t extension = std::min((batch.size() - n) / 2, n - 1);
    std::ranges::fill(batch.subspan(n + extension, batch.size() - n - 2 * extension), Lanes{});
    for (std::size_t k = 1; k <= extension; ++k) {
      const float fade = 0.5F + 0.5F * fft.cosine(k * batch.size() / (2 * extension));
      batch[n - 1 + k] = mirrored(batch[n - 1], batch[n - 1 - k], fade);
      batch[batch.size() - k] = mirrored(batch[0], batch[k], fade);
    }
  }

  /// Lays each signal in its lane, about its mean and in units of its noise. Returns those means.
  [[nodiscard]] Eigen::VectorXd load(std::span<const Signal<double>> signals, const Batches& in) const {
    Eigen::VectorXd means(std::ssize(signals));
    std::vector<Centred> centred;
    for (const auto& signal : signals) {
      const auto s = std::ssize(centred);
      centred.push_back({signal, mean_of(signal), 1.0 / sensors[s].noise});
      means[s] = centred[s].mean * centred[s].scale;
      if (!(std::abs(means[s]) < 1e20))
        throw InputError("sensor " + std::to_string(s) + " has a sample that is not finite");
    }
    for (std::size_t first = 0; first < signals.size(); first += kReal) {
      interleave(std::span(centred).subspan(first, std::min(kReal, signals.size() - first)),
                 in[first / kReal].data());
      extend(in[first / kReal], first, signals[0].size);
    }
    return means;
  }

  /// Calls `use(samples, mean)` for each direction and target in turn.
  template <class Use>
  void expand(std::span<const Signal<double>> signals, std::span<const double> directions, std::size_t trim,
              const Use& use) const {
    require(signals.size() == sensors.size(), "each sensor needs one signal");
    require_finite(directions, "a direction");
    const std::size_t n = signals[0].size;
    for (const auto& signal : signals) require(signal.size == n, "the signals must be equally long");
    require(padded_length(n, time_step) == fft.size(),
            "the expansion was built for records of another length");
    require(trim < n / 2 && n - 2 * trim >= 2, "the record is too short for what is trimmed from its ends");

    thread_local std::vector<Lanes> storage;
    thread_local std::vector<float> scratch;
    const auto rank = static_cast<std::size_t>(shapes.cols());
    const std::size_t inputs = (sensors.size() + kReal - 1) / kReal;
    const std::size_t outputs = (rank + kComplex - 1) / kComplex;
    storage.resize(std::max({storage.size(), inputs * fft.size(), outputs * fft.size()}));
    const Batches in(storage.data(), inputs, fft.size());
    const Batches out(storage.data(), outputs, fft.size());
    const Eigen::VectorXd means = steady * load(signals, in);
    for (std::size_t b = 0; b < in.count(); ++b) fft.forward(in[b]);
    apply_gains(gains, in, out);
    for (std::size_t b = 0; b < out.count(); ++b) fft.backward(out[b]);

    const std::size_t kept = n - 2 * trim;
    const std::size_t length = (kept + 7) / 8 * 8;
    float* const runs = aligned(scratch, (rank + kRows) * length);
    float* const rows = runs + rank * length;
    for (const double direction : directions) {
      const auto cos = static_cast<float>(std::cos(direction));
      const auto sin = static_cast<float>(std::sin(direction));
      for (std::size_t b = 0; b < out.count(); ++b) {
        towards(&out[b][trim], length, cos, sin, std::min(kComplex, rank - b * kComplex), rank,
                runs + b * kComplex * 8);
      }
      const Eigen::VectorXd mean =
          shapes * (cos * means.head(shapes.cols()) + sin * means.tail(shapes.cols()));
      for (Eigen::Index first = 0; first < shapes.rows(); first += kRows) {
        const auto count = std::min<Eigen::Index>(kRows, shapes.rows() - first);
        Eigen::MatrixXf weights = Eigen::MatrixXf::Zero(kRows, shapes.cols());
        weights.topRows(count) = shapes.middleRows(first, count).cast<float>();
        combine(runs, rank, weights.data(), length, rows);
        for (Eigen::Index k = 0; k < count; ++k)
          use(std::span<const float>(rows + k * length, kept), mean[first + k]);
      }
    }
  }
};

std::size_t Expansion::padded_length(std::size_t samples, double time_step) {
  require(samples >= 16 && time_step > 1e-5 && std::isfinite(time_step),
          "a record needs at least 16 samples, and a positive time step");
  require(samples <= 2'000'000,
          "a record to expand may hold at most 2,000,000 samples; cut it into shorter ones");
  return BatchFft::good_size(samples + 2 * static_cast<std::size_t>(std::clamp(
                                               kExtension / time_step, 8.0, static_cast<double>(samples))));
}

Expansion::Expansion(const structure::Model& model, std::span<const Sensor> sensors,
                     std::span<const Probe> targets, const Method& method, double time_step,
                     std::size_t length, int threads) {
  require(length >= 32 && length <= 8'000'000 && time_step > 1e-5, "the length must come from padded_length");
  Transfer transfer =
      build_transfer(model, sensors, targets, method, 1.0 / (static_cast<double>(length) * time_step),
                     length / 2 + 1, threads);
  Operator built{BatchFft(length),
                 time_step,
                 {sensors.begin(), sensors.end()},
                 transfer.shapes,
                 transfer.gains[0].cast<double>(),
                 {},
                 std::move(transfer.conditions)};
  for (Eigen::Index s = 0; s < std::ssize(sensors); ++s) built.steady.col(s) *= sensors[s].noise;
  built.gains = laid_out(transfer.gains, sensors, built.fft);
  operator_ = std::make_shared<const Operator>(std::move(built));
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
  operator_->expand(signals, directions, trim, [&](std::span<const float> samples, double) {
    fatigue::DamageCounter counter({&wohler_exponent, 1});
    counter.add(Signal<float>(samples));
    loads.push_back(
        counter.equivalent_loads(static_cast<double>(samples.size() - 1) * operator_->time_step)[0]);
  });
  return loads;
}

std::span<const double> Expansion::conditions() const { return operator_->conditions; }

}  // namespace windtwin::sensing
