// A voxel filter. Space is cut into cubes, and the points in each are replaced by their centroid, so that
// what stood near a scanner weighs no more than what stood far from it.

#include <algorithm>
#include <bit>
#include <cstdint>

#include "scan/survey.hpp"

namespace windtwin::scan {
namespace {

// A voxel's three indices are packed into one 64-bit key, with the origin in the middle of their range.
constexpr unsigned kAxisBits = 21;
constexpr double kHalfRange = 1U << (kAxisBits - 1U);

// A voxel is stray if it has fewer points than the first of these, and a neighbour holds over the second
// times as many. Both were chosen by trial.
constexpr std::uint32_t kSurelySolid = 4;
constexpr std::uint32_t kStrayContrast = 10;

struct Voxel {
  std::uint64_t key;
  Vector3d sum;
  std::uint32_t count;
};

/// Voxels in the order in which they were first met, found through an open-addressed hash table.
class VoxelTable {
 public:
  explicit VoxelTable(std::size_t capacity) : slots_(std::bit_ceil(2 * capacity + 2)) {}

  [[nodiscard]] const std::vector<Voxel>& voxels() const { return voxels_; }

  void add(std::uint64_t key, const Vector3d& point) {
    std::uint32_t& slot = slots_[find(key)];
    if (slot == 0) {
      voxels_.push_back({key, Vector3d::Zero(), 0});
      slot = static_cast<std::uint32_t>(voxels_.size());
    }
    Voxel& voxel = voxels_[slot - 1];
    voxel.sum += point;
    ++voxel.count;
  }

  [[nodiscard]] std::uint32_t count(std::uint64_t key) const {
    const std::uint32_t slot = slots_[find(key)];
    return slot == 0 ? 0 : voxels_[slot - 1].count;
  }

 private:
  /// The slot that holds `key`, or the empty one where it belongs.
  [[nodiscard]] std::size_t find(std::uint64_t key) const {
    constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15ULL;  // 2⁶⁴ / φ, for a multiplicative hash
    const std::size_t mask = slots_.size() - 1;
    std::size_t i = (key * kGoldenRatio >> 32U) & mask;
    while (slots_[i] != 0 && voxels_[slots_[i] - 1].key != key) i = (i + 1) & mask;
    return i;
  }

  std::vector<Voxel> voxels_;
  std::vector<std::uint32_t> slots_;  // one more than a voxel's index, or zero where empty
};

bool is_stray(const Voxel& voxel, const VoxelTable& table) {
  if (voxel.count >= kSurelySolid) return false;
  std::uint32_t fullest = 0;
  for (unsigned axis = 0; axis < 3; ++axis) {
    const std::uint64_t step = std::uint64_t{1} << (axis * kAxisBits);
    fullest = std::max(fullest, table.count(voxel.key - step));
    fullest = std::max(fullest, table.count(voxel.key + step));
  }
  return fullest > kStrayContrast * voxel.count;
}

}  // namespace

Points thin(const Points& points, double voxel_size) {
  VoxelTable table(points.size());
  for (const Vector3d& point : points) {
    const Vector3d indices = (point / voxel_size).array() + kHalfRange;
    // One voxel is kept free at either end, so that every neighbour has a key too.
    const bool in_range = indices.minCoeff() >= 1.0 && indices.maxCoeff() < 2.0 * kHalfRange - 1.0;
    if (!in_range) continue;
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis) key = key << kAxisBits | static_cast<std::uint32_t>(indices[axis]);
    table.add(key, point);
  }
  Points centroids;
  for (const Voxel& voxel : table.voxels()) {
    if (!is_stray(voxel, table)) centroids.emplace_back(voxel.sum / voxel.count);
  }
  return centroids;
}

}  // namespace windtwin::scan
