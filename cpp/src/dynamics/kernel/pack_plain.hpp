#pragma once

// Eight floats that are worked on as one, for any processor. The compiler vectorises the loops as it can.

namespace windtwin::dynamics::plain {

struct Pack {
  Row lanes{};

  Pack() = default;
  Pack(float each) { lanes.fill(each); }  // not explicit, so that formulas can mix packs and numbers
  Pack(const Row& row) : lanes(row) {}

  /// Eight floats that need not be aligned.
  static Pack load(const float* from) {
    Pack pack;
    std::memcpy(pack.lanes.data(), from, sizeof pack.lanes);
    return pack;
  }

  [[nodiscard]] Row row() const { return lanes; }

  /// For whole numbers within the range of int.
  [[nodiscard]] std::array<int, kLanes> integers() const {
    std::array<int, kLanes> values{};
    for (std::size_t k = 0; k < kLanes; ++k) values[k] = static_cast<int>(lanes[k]);
    return values;
  }
};

template <class Operation>
Pack by_lane(const Pack& a, const Pack& b, const Operation& operation) {
  Pack result;
  for (std::size_t k = 0; k < kLanes; ++k) result.lanes[k] = operation(a.lanes[k], b.lanes[k]);
  return result;
}

// clang-format off
inline Pack operator+(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x + y; }); }
inline Pack operator-(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x - y; }); }
inline Pack operator*(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x * y; }); }
inline Pack operator/(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x / y; }); }
inline Pack operator-(const Pack& a) { return by_lane(a, a, [](float x, float) { return -x; }); }
inline Pack abs(const Pack& a) { return by_lane(a, a, [](float x, float) { return std::abs(x); }); }
inline Pack sqrt(const Pack& a) { return by_lane(a, a, [](float x, float) { return std::sqrt(x); }); }
inline Pack floor(const Pack& a) { return by_lane(a, a, [](float x, float) { return std::floor(x); }); }

/// Where `a` is no number, these two give `b`. A clamped index is therefore always safe.
inline Pack min(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x < y ? x : y; }); }
inline Pack max(const Pack& a, const Pack& b) { return by_lane(a, b, [](float x, float y) { return x > y ? x : y; }); }
// clang-format on

/// In each lane, `a < b ? then : otherwise`.
inline Pack if_less(const Pack& a, const Pack& b, const Pack& then, const Pack& otherwise) {
  Pack result;
  for (std::size_t k = 0; k < kLanes; ++k) {
    const float first = then.lanes[k];
    const float second = otherwise.lanes[k];
    result.lanes[k] = a.lanes[k] < b.lanes[k] ? first : second;
  }
  return result;
}

/// Eight packs. Those that an initialiser leaves out are zero.
using Block = std::array<Pack, kLanes>;

/// Swaps packs and lanes. That turns eight rows of a table into a pack for each column.
inline Block transposed(const Block& rows) {
  Block columns;
  for (std::size_t i = 0; i < kLanes; ++i) {
    for (std::size_t j = 0; j < kLanes; ++j) columns[i].lanes[j] = rows[j].lanes[i];
  }
  return columns;
}

/// The sum of each pack's lanes, added in pairs as AVX2 adds them.
inline Row sums(const Block& rows) {
  Row result;
  for (std::size_t k = 0; k < kLanes; ++k) {
    const Row& v = rows[k].lanes;
    result[k] = ((v[0] + v[1]) + (v[2] + v[3])) + ((v[4] + v[5]) + (v[6] + v[7]));
  }
  return result;
}

}  // namespace windtwin::dynamics::plain
