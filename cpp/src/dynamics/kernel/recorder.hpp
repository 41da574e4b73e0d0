#pragma once

namespace windtwin::dynamics::WINDTWIN_KERNEL {

inline constexpr double kToKilo = 1e-3;
inline constexpr double kToDegrees = 1.0 / kDegree;
inline constexpr double kToRpm = 30.0 / kPi;

/// Writes one sample of each channel in turn. On the first sample, it also lists them. So each channel is
/// named, and given its unit, in the one line that finds its value.
class Recorder {
 public:
  /// A name is `head`, then `number` unless that is 0, then `tail`.
  struct Name {
    const char* head;
    std::size_t number = 0;
    const char* tail = "";
  };

  Recorder(Series& series, std::size_t sample) : series_(series), sample_(sample), next_(sample) {}

  WINDTWIN_INLINE void put(const Name& name, const char* unit, double value) {
    if (sample_ == 0) list(name, unit);
    series_.values[next_] = static_cast<float>(value);
    next_ += series_.samples;
  }
  WINDTWIN_INLINE void force(const Name& name, double newtons) { put(name, "kN", kToKilo * newtons); }
  WINDTWIN_INLINE void moment(const Name& name, double newton_metres) {
    put(name, "kN-m", kToKilo * newton_metres);
  }
  WINDTWIN_INLINE void angle(const Name& name, double radians) { put(name, "deg", radians * kToDegrees); }

 private:
  void list(const Name& name, const char* unit) {
    const std::string number = name.number > 0 ? std::to_string(name.number) : "";
    series_.channels.push_back({name.head + number + name.tail, unit});
    series_.values.resize(series_.channels.size() * series_.samples);
  }

  Series& series_;
  std::size_t sample_;
  std::size_t next_;  // the next channel's place in the values
};

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
