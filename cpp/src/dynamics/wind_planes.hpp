#pragma once

#include <cstdint>
#include <vector>

#include "dynamics/model.hpp"

namespace windtwin::dynamics {

inline constexpr int kWindComponents = 3;  ///< u, v and w, which lie side by side

/// The planes of a wind box that are near the turbine, in m/s, in a ring that is filled as time passes. A box
/// of any size and storage thus costs only what is used, and stays in the cache.
class WindPlanes {
 public:
  /// Throws InputError unless the box covers the turbine throughout the run.
  WindPlanes(const Wind& wind, const Turbine& turbine, const Case& run);

  /// Makes the planes for this time ready. Time must not go back.
  void advance(double time);

  /// The plane that is `ahead` of the one now at the tower, within ±`reach`. Eight floats may be read from
  /// any of its points.
  [[nodiscard]] const float* plane(int ahead) const { return &ring_[place_of(now_ + ahead)]; }

  Grid grid;
  float part = 0.0F;              ///< of the way from the present plane to the next
  float planes_per_metre = 0.0F;  ///< along the wind
  float reach = 0.0F;             ///< how many planes are ready each way

 private:
  /// Where a plane begins in the ring. An index may be negative, as the ring's length divides 2⁶⁴.
  [[nodiscard]] std::size_t place_of(std::int64_t index) const {
    return (static_cast<std::uint64_t>(index) & mask_) * plane_size_;
  }
  void set_conversion(double hub_height);
  void make_ring(const Turbine& turbine, const Case& run, std::size_t samples);
  void decode(std::int64_t index);

  Wind wind_;
  std::int64_t planes_ = 1;      // in the box
  std::int64_t plane_size_ = 0;  // floats
  std::uint64_t mask_ = 0;       // the ring's planes, less one
  std::int64_t now_ = 0;         // the plane at the tower
  std::int64_t next_ = 0;        // the plane to be decoded
  std::vector<float> ring_;
  std::vector<float> scales_;   // from each sample of a plane to m/s
  std::vector<float> offsets_;  // with the mean wind's profile
};

}  // namespace windtwin::dynamics
