#pragma once

// Virtual sensing, after Pedersen, Rinker, Farreras Alcover and Høgsberg, Wind Energ. Sci. 11, 2053 (2026).
// Directions are angles in the horizontal plane, in radians anticlockwise from the structure's x.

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
  kDisplacement,  ///< m
  kRotation,      ///< rad
  kAcceleration,  ///< m/s², as a DC accelerometer reads it: less gravity times the tilt
  kStrain,  ///< on the outer wall at the side that faces the direction, so negative then; tension positive
  kMoment,  ///< N m
};

/// A quantity at a place.
struct Probe {
  Quantity quantity = Quantity::kMoment;  ///< what is measured or wanted
  double z = 0.0;                         ///< its height, m
};

/// One measured channel.
struct Sensor {
  Probe probe;             ///< what it measures, and where
  double direction = 0.0;  ///< rad
  double noise = 1.0;      ///< standard deviation, in the quantity's unit; the fit weighs sensors by it
};

/// At each frequency, the bare structure's responses to a force and a moment at the top, and to waves.
struct LoadDriven {
  double max_frequency = 4.0;  ///< Hz; nothing above it is expanded
  double wave_low = 0.05;      ///< Hz, from which waves act; they do only on a structure in water
  double wave_high = 0.45;     ///< Hz, up to which they act
  double wave_period = 0.0;    ///< s; sets the load's fall with depth; zero takes each frequency's own
};

/// A fixed shape of bending.
enum class Shape : std::uint8_t {
  kTopForce,    ///< the static response to a force at the top
  kTopMoment,   ///< the static response to a moment at the top
  kWave,        ///< the static response to a wave
  kFirstMode,   ///< the lowest natural mode of the plane
  kSecondMode,  ///< the next
  kThirdMode    ///< the one after that
};

/// A range of frequencies, from the band below or from zero.
struct Band {
  double high = 0.0;          ///< Hz; the band ends just under it
  std::vector<Shape> shapes;  ///< each is fitted in both planes
  std::vector<int> sensors;   ///< the indices of those that take part
};

/// Fixed shapes, chosen for each band of frequencies.
struct MultiBand {
  std::vector<Band> bands;   ///< rising; nothing above the last is expanded
  double wave_period = 8.0;  ///< of Shape::kWave, s
};

/// How the sensors are fitted.
struct Method {
  std::variant<LoadDriven, MultiBand> basis;  ///< the shapes that they are fitted with
  /// Blends of shapes that the sensors see less than this share as well as the plainest are damped.
  /// From 0 to under 1.
  double regularisation = 1e-3;
};

/// The linear map from sensors to other quantities, for records of one time step and about one length.
/// It is costly to build, cheap to copy, and may be used from many threads at once.
class Expansion {
 public:
  /// @param model The structure.
  /// @param sensors What is measured.
  /// @param targets What is wanted.
  /// @param method The shapes to fit, and how firmly.
  /// @param time_step Of the records, s.
  /// @param length From `padded_length`.
  /// @param threads How many to build it with; 0 takes every core. The result does not depend on it.
  /// @throws InputError If the model, a sensor, a band or the length is faulty, or a height lies
  ///     outside the model.
  Expansion(const structure::Model& model, std::span<const Sensor> sensors, std::span<const Probe> targets,
            const Method& method, double time_step, std::size_t length, int threads = 0);

  /// @param samples In a record, from 16 to 2,000,000.
  /// @param time_step Of the record, s.
  /// @return The `length` to build an Expansion with. Records for which it is the same can share one.
  /// @throws InputError If either is out of range.
  static std::size_t padded_length(std::size_t samples, double time_step);

  /// Expands one record.
  ///
  /// @param signals One for each sensor, equally long, in its quantity's unit.
  /// @param directions Those in which the targets are wanted, rad.
  /// @return The targets in their quantities' units: by direction, then target, then sample.
  /// @throws InputError If the signals do not suit the expansion in number or length, or are not finite.
  [[nodiscard]] std::vector<float> histories(std::span<const Signal<double>> signals,
                                             std::span<const double> directions) const;

  /// Expands one record and counts its fatigue, without keeping the histories.
  ///
  /// @param signals As for `histories`.
  /// @param directions As for `histories`.
  /// @param wohler_exponent The slope m of the S–N curve.
  /// @param trim The number of samples that are left out at either end.
  /// @return 1 Hz damage equivalent ranges in the targets' units: by direction, then target.
  /// @throws InputError As `histories` does, and if the trim leaves fewer than two samples.
  [[nodiscard]] std::vector<double> equivalent_loads(std::span<const Signal<double>> signals,
                                                     std::span<const double> directions,
                                                     double wohler_exponent, std::size_t trim) const;

  /// @return For each frequency from zero, in steps of 1 / (padded length · time step), the condition number
  ///     of the weighted fit. It is infinite where there are fewer sensors than shapes.
  [[nodiscard]] std::span<const double> conditions() const;

 private:
  struct Operator;
  std::shared_ptr<const Operator> operator_;
};

}  // namespace windtwin::sensing
