// A controller library behind the Bladed interface, which passes everything in one array of floats.
//
// The library works with the generator's own speed and torque, so both are converted through the gearbox. It
// is called once a step, and demands each blade's pitch and the torque.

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

constexpr std::size_t kRecords = 4096;   // OpenFAST's extended interface reaches past 3000
constexpr std::size_t kTextRoom = 8192;  // bytes for a file's name or a message: more than any path needs
constexpr std::size_t kBladedBlades = 3;

// The values of the record kStatus.
constexpr double kFirstCall = 0.0;
constexpr double kLaterCall = 1.0;
constexpr double kLastCall = -1.0;

// Switches are floats too.
constexpr double kSwitchedOn = 1.0;

/// Libraries may read or write a text's whole room.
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
    put(kStatus, kLastCall);
    call();
  }

  Demands update(const Readings& now) override {
    put_setup();
    put_readings(now);
    // A negative flag is a failure, and a positive one only a warning.
    started_ = call() >= 0;
    if (!started_) {
      message_.back() = '\0';
      throw InputError("the controller library failed: " + std::string(message_.data()));
    }
    Demands demands;
    for (std::size_t b = 0; b < kBladedBlades; ++b) demands.pitch[b] = get(kPitchDemand1 + b);
    const bool connected = get(kContactor) > 0.5 * kSwitchedOn;
    if (connected) demands.torque = get(kTorqueDemand) / to_generator();
    return demands;
  }

 private:
  /// The generator's torque for a unit torque at the rotor's shaft.
  [[nodiscard]] double to_generator() const { return library_.gearbox_efficiency / library_.gear_ratio; }

  /// It is written at every call, as a library may overwrite any record.
  void put_setup() {
    put(kStatus, started_ ? kLaterCall : kFirstCall);
    put(kIndividualPitch, kSwitchedOn);
    put(kContactor, kSwitchedOn);
    put(kMessageRoom, kTextRoom - 1);
    put(kSettingsLength, static_cast<double>(library_.settings_file.size() + 1));
    put(kOutputLength, static_cast<double>(library_.output_root.size() + 1));
    put(kOutputRoom, kTextRoom - 1);
    put(kBlades, kBladedBlades);
    put(kSwapSize, kRecords);
  }

  void put_readings(const Readings& now) {
    const double power = now.torque * now.generator_speed * library_.gearbox_efficiency;
    put(kTime, now.time);
    put(kStep, now.step);
    put(kPitch1, now.pitch[0]);
    put(kPitch2, now.pitch[1]);
    put(kPitch3, now.pitch[2]);
    put(kShaftPower, power);
    put(kElectricalPower, power * library_.generator_efficiency);
    put(kGeneratorSpeed, now.generator_speed * library_.gear_ratio);
    put(kRotorSpeed, now.rotor_speed);
    put(kMeasuredTorque, now.torque * to_generator());
    put(kYawError, now.yaw_error);
    put(kHubWind, now.hub_wind);
    for (std::size_t b = 0; b < kBladedBlades; ++b) put(kRootMoment1 + b, now.root_moment[b]);
    put(kForeAftAcceleration, now.top_acceleration[0]);
    put(kSideSideAcceleration, now.top_acceleration[1]);
    put(kAzimuth, now.azimuth);
  }

  void put(std::size_t record, double value) { swap_[record - 1] = static_cast<float>(value); }
  [[nodiscard]] double get(std::size_t record) const { return swap_[record - 1]; }

  /// Returns the library's failure flag.
  int call() {
    int failure = 0;
    library_.function(swap_.data(), &failure, settings_.data(), output_.data(), message_.data());
    return failure;
  }

  BladedLibrary library_;
  std::vector<char> settings_;
  std::vector<char> output_;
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
