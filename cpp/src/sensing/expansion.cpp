#include "windtwin/sensing/expansion.hpp"

#include <algorithm>
#include <map>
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

}  // namespace

struct Expansion::Operator {
  BatchFft fft;
  double time_step;
  std::vector<Sensor> sensors;
  Eigen::MatrixXd shapes;
  Eigen::MatrixXd steady;    // the gain at zero frequency, for the means
  std::vector<float> gains;  // by frequency, batch of shapes and sensor: eight towards x, eight towards y
  std::vector<Line> lines;   // in the order of their places; frequencies with the same gains share them
  std::vector<double> conditions;

  /// A signal about its mean and in units of its noise, with ends that fade to zero. Returns that mean.
  ///
  /// A plain transform would join the record's ends with a jump, which rings through the high bands. So each
  /// is continued by its mirror image: turned over, which keeps the slope, except for an acceleration, where
  /// that would add an offset that passes for tilt.
  double extend(Signal<double> x, std::size_t s, std::span<const float> fade, std::span<float> row) const {
    const std::size_t n = x.size;

    std::array<double, 8> sums{};
    const auto sum = [&](const auto& samples) {
      for (std::size_t t = 0; t + 8 <= n; t += 8) {
        for (std::size_t k = 0; k < 8; ++k) sums[k] += samples[t + k];
      }
      for (std::size_t t = n - n % 8; t < n; ++t) sums[0] += samples[t];
    };
    x.stride == 1 ? sum(x.data) : sum(x);
    const double mean = std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(n);
    const double scale = 1.0 / sensors[s].noise;
    if (!(std::abs(mean * scale) < 1e20))
      throw InputError("sensor " + std::to_string(s) + " has a sample that is not finite");
    const auto centre = [&](const auto& samples) {
      for (std::size_t t = 0; t < n; ++t) row[t] = static_cast<float>((samples[t] - mean) * scale);
    };
    x.stride == 1 ? centre(x.data) : centre(x);
    std::ranges::fill(row.subspan(n), 0.0F);
    const bool turn_over = sensors[s].probe.quantity != Quantity::kAcceleration;
    const float sign = turn_over ? -1.0F : 1.0F;
    for (std::size_t k = 1; k < fade.size(); ++k) {
      row[n - 1 + k] = fade[k] * ((1.0F - sign) * row[n - 1] + sign * row[n - 1 - k]);
      row[row.size() - k] = fade[k] * ((1.0F - sign) * row[0] + sign * row[k]);
    }
    return mean * scale;
  }

  [[nodiscard]] Eigen::VectorXd load(std::span<const Signal<double>> signals, const Batches& in) const {
    const std::size_t n = signals[0].size;
    const std::size_t extension = std::min((fft.size() - n) / 2, n - 1);
    Eigen::VectorXd means(std::ssize(signals));
    std::vector<float> fade(extension + 1);
    for (std::size_t k = 0; k <= extension; ++k)
      fade[k] = 0.5F + 0.5F * fft.cosine(k * fft.size() / (2 * extension));
    thread_local std::vector<float> rows;  // eight signals, each whole
    rows.resize(kComplex * fft.size());
    for (std::size_t s = 0; s < in.count() * kReal; ++s) {
      const std::span row(&rows[s % kComplex * fft.size()], fft.size());
      if (s < signals.size()) {
        means[static_cast<Eigen::Index>(s)] = extend(signals[s], s, fade, row);
      } else {
        std::ranges::fill(row, 0.0F);
      }
      if (s % kComplex + 1 == kComplex)
        interleave(rows.data(), fft.size(), in[s / kReal].data(), s % kReal + 1 - kComplex);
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

    thread_local std::vector<Lanes> in_storage;
    thread_local std::vector<Lanes> out_storage;
    thread_local std::vector<float> scratch;
    const auto rank = static_cast<std::size_t>(shapes.cols());
    const Batches in(in_storage, (sensors.size() + kReal - 1) / kReal, fft.size());
    const Batches out(out_storage, (rank + kComplex - 1) / kComplex, fft.size());
    const Eigen::VectorXd means = steady * load(signals, in);
    for (std::size_t b = 0; b < in.count(); ++b) fft.forward(in[b]);
    apply_gains(lines, gains.data(), sensors.size(), in, out);
    for (std::size_t b = 0; b < out.count(); ++b) fft.backward(out[b]);

    const std::size_t kept = n - 2 * trim;
    const std::size_t length = (kept + 7) / 8 * 8;
    scratch.resize((out.count() * kComplex + kRows) * length);
    float* const rows = &scratch[out.count() * kComplex * length];
    for (const double direction : directions) {
      const auto cos = static_cast<float>(std::cos(direction));
      const auto sin = static_cast<float>(std::sin(direction));
      for (std::size_t b = 0; b < out.count(); ++b) {
        towards(&out[b][trim], length, cos, sin, std::min(kComplex, rank - b * kComplex), rank,
                &scratch[b * kComplex * 8]);
      }
      const Eigen::VectorXd mean =
          shapes * (cos * means.head(shapes.cols()) + sin * means.tail(shapes.cols()));
      for (Eigen::Index first = 0; first < shapes.rows(); first += kRows) {
        const auto count = std::min<Eigen::Index>(kRows, shapes.rows() - first);
        Eigen::MatrixXf weights = Eigen::MatrixXf::Zero(kRows, shapes.cols());
        weights.topRows(count) = shapes.middleRows(first, count).cast<float>();
        combine(scratch.data(), rank, weights.data(), length, rows);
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
                 {},
                 std::move(transfer.conditions)};
  const Eigen::Index rank = transfer.shapes.cols();
  for (Eigen::Index s = 0; s < std::ssize(sensors); ++s) built.steady.col(s) *= sensors[s].noise;
  for (std::size_t bin = 0; bin <= length / 2; ++bin) {
    const auto place = [&](std::size_t k) { return static_cast<std::uint32_t>(built.fft.place(k % length)); };
    const bool silent = bin >= transfer.gains.size();
    const bool repeated = !silent && bin > 0 && transfer.gains[bin] == transfer.gains[bin - 1];
    built.lines.push_back(
        {place(bin), place(length - bin), repeated ? built.lines.back().gains : built.gains.size()});
    if (silent) built.lines.back().gains = kSilent;
    if (silent || repeated) continue;
    const Eigen::MatrixXf& gain = transfer.gains[bin];
    for (Eigen::Index first = 0; first < rank; first += kComplex) {
      for (Eigen::Index s = 0; s < gain.cols(); ++s) {
        // Parting the lanes doubles the spectra, and the backward transform multiplies by the length.
        const auto scale = static_cast<float>(0.5 * sensors[s].noise / static_cast<double>(length));
        for (Eigen::Index lane = 0; lane < Lanes::kReal; ++lane) {
          const Eigen::Index r = first + lane % Lanes::kComplex;
          built.gains.push_back(r < rank ? scale * gain(lane / Lanes::kComplex * rank + r, s) : 0.0F);
        }
      }
    }
  }
  std::ranges::sort(built.lines, {}, &Line::here);
  std::vector<float> ordered;  // so that they are read from memory in turn
  std::map<std::size_t, std::size_t> moved;
  const std::size_t each = sensors.size() * ((rank + kComplex - 1) / kComplex) * kReal;
  for (Line& line : built.lines) {
    if (line.gains == kSilent) continue;
    const auto [entry, fresh] = moved.try_emplace(line.gains, ordered.size());
    if (fresh)
      ordered.insert(ordered.end(), built.gains.data() + line.gains, built.gains.data() + line.gains + each);
    line.gains = entry->second;
  }
  built.gains = std::move(ordered);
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
