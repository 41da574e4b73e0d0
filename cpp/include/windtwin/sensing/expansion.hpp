#pragma once

// Virtual sensing, after Pedersen, Rinker, Farreras Alcover and Høgsberg, Wind Energ. Sci. 11, 2053 (2026).
// Directions are angles in the horizontal plane, anticlockwise from the structure's x.

#include <cstdint>
#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "windtwin/core/signal.hpp"
#include "windtwin/structure/model.hpp"

namespace windtwin::sensing {

/// Each is positive where the tower moves or leans towards the sensor's direction.
enum class Quantity : std::uint8_t {
  kDisplacement,
  kRotation,
  kAcceleration,  ///< as a DC accelerometer reads it: less gravity times the tilt
  kStrain,  ///< on the outer wall at the side that faces the direction, so negative then; tension positive
  kMoment,
};

struct Probe {
  Quantity quantity = Quantity::kMoment;
  double z = 0.0;
};

struct Sensor {
  Probe probe;
  double direction = 0.0;
  double noise = 1.0;  ///< standard deviation, in SI; the fit weighs sensors by it
};

/// At each frequency, the bare structure's responses to a force and a moment at the top, and to waves.
struct LoadDriven {
  double max_frequency = 4.0;
  double wave_low = 0.05;  ///< Hz; waves act only on a structure in water
  double wave_high = 0.45;
  double wave_period = 0.0;  ///< sets the load's fall with depth; zero takes each frequency's own wave
};

enum class Shape : std::uint8_t { kTopForce, kTopMoment, kWave, kFirstMode, kSecondMode, kThirdMode };

/// From the band below, or zero, to under `high`.
struct Band {
  double high = 0.0;
  std::vector<Shape> shapes;  ///< each in both planes
  std::vector<int> sensors;
};

struct MultiBand {
  std::vector<Band> bands;
  double wave_period = 8.0;
};

struct Method {
  std::variant<LoadDriven, MultiBand> basis;
  /// Blends of shapes that the sensors see less than this share as well as the plainest are damped.
  double regularisation = 1e-3;
};

/// The linear map from sensors to other quantities, for records of one time step and about one length.
/// It is costly to build, cheap to copy, and may be used from many threads at once.
class Expansion {
 public:
  Expansion(const structure::Model& model, std::span<const Sensor> sensors, std::span<const Probe> targets,
            const Method& method, double time_step, std::size_t length, int threads = 0);

  /// The `length` to build an Expansion with. Records for which it is the same can share one.
  static std::size_t padded_length(std::size_t samples, double time_step);

  /// By direction, then target, then sample.
  [[nodiscard]] std::vector<float> histories(std::span<const Signal<double>> signals,
                                             std::span<const double> directions) const;

  /// 1 Hz damage equivalent ranges by direction, then target, without `trim` samples at either end.
  [[nodiscard]] std::vector<double> equivalent_loads(std::span<const Signal<double>> signals,
                                                     std::span<const double> directions,
                                                     double wohler_exponent, std::size_t trim) const;

  /// For each frequency from zero, in steps of 1 / (padded length · time step): the condition number of the
  /// weighted fit. It is infinite where there are fewer sensors than shapes.
  [[nodiscard]] std::span<const double> conditions() const;

 private:
  struct Operator;
  std::shared_ptr<const Operator> operator_;
};

}  // namespace windtwin::sensing
