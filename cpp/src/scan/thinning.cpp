#include <bit>
#include <cstdint>

#include "scan/survey.hpp"

namespace windtwin::scan {
namespace {

constexpr int kAxisBits = 21;

/// Voxels in the order first met, found through an open-addressed table.
class VoxelTable {
 public:
  struct Voxel {
    std::uint64_t key;
    Vector3d sum;
    std::uint32_t count;
  };
  std::vector<Voxel> voxels;

  explicit VoxelTable(std::size_t capacity) : slots_(std::bit_ceil(2 * capacity + 2)) {}

  /// One more than the voxel's index, or zero if it is empty.
  std::uint32_t& slot(std::uint64_t key) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t i = (key * 0x9E3779B97F4A7C15ULL >> 32U) & mask;
    while (slots_[i] != 0 && voxels[slots_[i] - 1].key != key) i = (i + 1) & mask;
    return slots_[i];
  }

 private:
  std::vector<std::uint32_t> slots_;
};

}  // namespace

Points thin(const Points& points, double voxel) {
  constexpr double kHalfRange = 1U << (kAxisBits - 1U);
  VoxelTable table(points.size());
  for (const Vector3d& p : points) {
    const Vector3d cell = (p / voxel).array() + kHalfRange;
    if (!(cell.minCoeff() >= 1.0 && cell.maxCoeff() < 2.0 * kHalfRange - 1.0)) continue;
    std::uint64_t key = 0;
    for (const double c : cell) key = key << unsigned{kAxisBits} | static_cast<std::uint32_t>(c);
    std::uint32_t& slot = table.slot(key);
    if (slot == 0) {
      table.voxels.push_back({key, Vector3d::Zero(), 0});
      slot = static_cast<std::uint32_t>(table.voxels.size());
    }
    table.voxels[slot - 1].sum += p;
    ++table.voxels[slot - 1].count;
  }
  Points centroids;
  for (const auto& v : table.voxels) {
    std::uint32_t fullest = 0;
    for (unsigned axis = 0; axis < 3 && v.count < 4; ++axis) {
      const std::uint64_t step = std::uint64_t{1} << (axis * kAxisBits);
      for (const std::uint64_t key : {v.key - step, v.key + step}) {
        if (const auto slot = table.slot(key)) fullest = std::max(fullest, table.voxels[slot - 1].count);
      }
    }
    if (10 * v.count >= fullest) centroids.emplace_back(v.sum / v.count);
  }
  return centroids;
}

}  // namespace windtwin::scan
