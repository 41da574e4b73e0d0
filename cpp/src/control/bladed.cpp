// A controller library behind the Bladed interface, which passes everything in one array of floats.

#include <algorithm>

#include "windtwin/control/regulator.hpp"
#include "windtwin/core/error.hpp"

namespace windtwin::control {
namespace {

/// The swap array's records, numbered from 1 as the interface's documents do.
enum Record : std::uint8_t {
  kStatus = 1,
  kTime = 2,
  kStep = 3,
  kPitch1 = 4,
  kShaftPower = 14,
  kElectricalPower = 15,
  kGeneratorSpeed = 20,
  kRotorSpeed = 21,
  kMeasuredTorque = 23,
  kYawError = 24,
  kHubWind = 27,
  kIndividualPitch = 28,
  kRootMoment1 = 30,
  kPitch2 = 33,
  kPitch3 = 34,
  kContactor = 35,
  kPitchDemand1 = 42,
  kTorqueDemand = 47,
  kMessageRoom = 49,
  kSettingsLength = 50,
  kOutputLength = 51,
  kForeAftAcceleration = 53,
  kSideSideAcceleration = 54,
  kAzimuth = 60,
  kBlades = 61,
  kOutputRoom = 64,
  kSwapSize = 129,
};

constexpr std::size_t kRecords = 4096;  // OpenFAST's extended interface reaches past 3000
constexpr std::size_t kTextRoom = 8192;

std::vector<char> padded(const std::string& text) {
  require(text.size() < kTextRoom, "a controller's file name is too long");
  std::vector<char> room(kTextRoom, '\0');
  std::ranges::copy(text, room.begin());
  return room;
}

class Bladed final : public Regulator {
 public:
  explicit Bladed(const BladedLibrary& library)
      : library_(library), settings_(padded(library.settings_file)), output_(padded(library.output_root)) {}
  Bladed(const Bladed&) = delete;
  Bladed& operator=(const Bladed&) = delete;

  /// The last call lets the library close its files.
  ~Bladed() override {
    if (!started_) return;
    put(kStatus, -1.0);
    call();
  }

  Demands update(const Readings& now) override {
    const double power = now.torque * now.generator_speed * library_.gearbox_efficiency;
    const double to_generator = library_.gearbox_efficiency / library_.gear_ratio;
    put(kStatus, started_ ? 1.0 : 0.0);
    put(kTime, now.time);
    put(kStep, now.step);
    put(kPitch1, now.pitch[0]);
    put(kPitch2, now.pitch[1]);
    put(kPitch3, now.pitch[2]);
    put(kShaftPower, power);
    put(kElectricalPower, power * library_.generator_efficiency);
    put(kGeneratorSpeed, now.generator_speed * library_.gear_ratio);
    put(kRotorSpeed, now.rotor_speed);
    put(kMeasuredTorque, now.torque * to_generator);
    put(kYawError, now.yaw_error);
    put(kHubWind, now.hub_wind);
    put(kIndividualPitch, 1.0);
    for (std::size_t b = 0; b < 3; ++b) put(kRootMoment1 + b, now.root_moment[b]);
    put(kContactor, 1.0);
    put(kMessageRoom, kTextRoom - 1);
    put(kSettingsLength, static_cast<double>(library_.settings_file.size() + 1));
    put(kOutputLength, static_cast<double>(library_.output_root.size() + 1));
    put(kOutputRoom, kTextRoom - 1);
    put(kForeAftAcceleration, now.top_acceleration[0]);
    put(kSideSideAcceleration, now.top_acceleration[1]);
    put(kAzimuth, now.azimuth);
    put(kBlades, 3.0);
    put(kSwapSize, kRecords);

    started_ = call() >= 0;
    if (!started_) {
      message_.back() = '\0';
      throw InputError("the controller library failed: " + std::string(message_.data()));
    }
    Demands demands;
    for (std::size_t b = 0; b < 3; ++b) demands.pitch[b] = get(kPitchDemand1 + b);
    demands.torque = get(kContactor) > 0.5 ? get(kTorqueDemand) / to_generator : 0.0;
    return demands;
  }

 private:
  void put(std::size_t record, double value) { swap_[record - 1] = static_cast<float>(value); }
  [[nodiscard]] double get(std::size_t record) const { return swap_[record - 1]; }

  int call() {
    int failure = 0;
    library_.function(swap_.data(), &failure, settings_.data(), output_.data(), message_.data());
    return failure;
  }

  BladedLibrary library_;
  std::vector<char> settings_, output_;
  std::vector<char> message_ = std::vector<char>(kTextRoom, '\0');
  std::vector<float> swap_ = std::vector<float>(kRecords, 0.0F);
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Regulator> make_bladed_regulator(const BladedLibrary& library) {
  require(library.function != nullptr && library.gear_ratio > 0.0 && library.gearbox_efficiency > 0.0,
          "a controller library needs its function, a gear ratio and a gearbox efficiency");
  return std::make_unique<Bladed>(library);
}

}  // namespace windtwin::control
