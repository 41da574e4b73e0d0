#pragma once

// Vectors of floats or of packs, and the functions of packs that the kernel needs.

namespace windtwin::dynamics::WINDTWIN_KERNEL {

template <class T>
struct Vec {
  T x;
  T y;
  T z;
};
using Vector = Vec<float>;
using Vectors = Vec<Pack>;  ///< eight of them, one in each lane

WINDTWIN_INLINE Vector single(const std::array<double, 3>& v) {
  return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
}

/// Three neighbouring lanes, from the `first`.
WINDTWIN_INLINE Vector vector_at(const Row& row, std::size_t first) {
  return {row[first], row[first + 1], row[first + 2]};
}

/// Eight vectors in memory, where `in_lane` can pick them out.
WINDTWIN_INLINE Vec<Row> rows_of(const Vectors& v) { return {v.x.row(), v.y.row(), v.z.row()}; }
WINDTWIN_INLINE Vector in_lane(const Vec<Row>& v, std::size_t lane) {
  return {v.x[lane], v.y[lane], v.z[lane]};
}

template <class A, class B>
WINDTWIN_INLINE auto operator+(const Vec<A>& a, const Vec<B>& b) {
  return Vec<decltype(a.x + b.x)>{a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class A, class B>
WINDTWIN_INLINE auto operator-(const Vec<A>& a, const Vec<B>& b) {
  return Vec<decltype(a.x - b.x)>{a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class A, class B>
WINDTWIN_INLINE auto operator*(const Vec<A>& a, const B& factor) {
  return Vec<decltype(a.x * factor)>{a.x * factor, a.y * factor, a.z * factor};
}

template <class A, class B>
WINDTWIN_INLINE auto dot(const Vec<A>& a, const Vec<B>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

template <class A, class B>
WINDTWIN_INLINE auto cross(const Vec<A>& a, const Vec<B>& b) {
  return Vec<decltype(a.x * b.x)>{a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// An angle, as its cosine and sine.
struct Turn {
  float cos;
  float sin;

  static WINDTWIN_INLINE Turn of(double angle) {
    return {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))};
  }
  WINDTWIN_INLINE Turn operator-() const { return {cos, -sin}; }
  WINDTWIN_INLINE Turn operator+(Turn other) const {
    return {cos * other.cos - sin * other.sin, sin * other.cos + cos * other.sin};
  }

  /// The vector, turned anticlockwise about z.
  template <class T>
  WINDTWIN_INLINE Vec<T> operator()(const Vec<T>& v) const {
    return {v.x * cos - v.y * sin, v.x * sin + v.y * cos, v.z};
  }
};

/// Three axes, each given in the frame outside.
struct Frame {
  Vector x;
  Vector y;
  Vector z;

  // A vector of the frame outside in these axes, and the reverse.
  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> into(const Vec<T>& v) const {
    return {dot(v, x), dot(v, y), dot(v, z)};
  }
  template <class T>
  [[nodiscard]] WINDTWIN_INLINE Vec<T> out_of(const Vec<T>& v) const {
    return x * v.x + y * v.y + z * v.z;
  }

  // The frame, turned right-handedly about one of its own axes.
  [[nodiscard]] WINDTWIN_INLINE Frame about_x(Turn t) const {
    return {x, y * t.cos + z * t.sin, z * t.cos - y * t.sin};
  }
  [[nodiscard]] WINDTWIN_INLINE Frame about_y(Turn t) const {
    return {x * t.cos - z * t.sin, y, z * t.cos + x * t.sin};
  }
  [[nodiscard]] WINDTWIN_INLINE Frame about_z(Turn t) const {
    return {x * t.cos + y * t.sin, y * t.cos - x * t.sin, z};
  }
};

WINDTWIN_INLINE Pack clamp(const Pack& value, const Pack& low, const Pack& high) {
  return min(max(value, low), high);
}

/// The straight line from `from`, at a `part` of 0, to `to`, at 1.
WINDTWIN_INLINE Pack blend(const Pack& from, const Pack& to, const Pack& part) {
  return from + part * (to - from);
}

/// Of angles within ±π, to 1e-6: from the series for half the angle.
WINDTWIN_INLINE std::array<Row, 2> cos_and_sin(const Pack& angle) {
  const Pack half = 0.5F * angle;
  const Pack h2 = half * half;
  const Pack h4 = h2 * h2;
  const Pack sin_tail = (1.0F / 120 - h2 * (1.0F / 5040)) + h4 * (1.0F / 362880 - h2 * (1.0F / 39916800));
  const Pack cos_tail = (1.0F / 24 - h2 * (1.0F / 720)) + h4 * (1.0F / 40320 - h2 * (1.0F / 3628800));
  const Pack sin = half * ((1.0F - h2 * (1.0F / 6)) + h4 * sin_tail);
  const Pack cos = (1.0F - 0.5F * h2) + h4 * cos_tail;
  return {(1.0F - 2.0F * sin * sin).row(), (2.0F * sin * cos).row()};
}

/// To 1e-5 rad, by the polynomial of Abramowitz and Stegun's 4.4.47.
WINDTWIN_INLINE Pack atan2(const Pack& y, const Pack& x) {
  constexpr auto kHalfTurn = static_cast<float>(kPi);
  constexpr float kLeastLength = 1e-12F;  // so that (0, 0) has the angle 0
  // The angle is found in the first octant, and then mirrored into its own.
  const Pack t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), kLeastLength);
  const Pack t2 = t * t;
  const Pack t4 = t2 * t2;
  Pack angle = t * ((0.9998660F - 0.3302995F * t2) + t4 * ((0.1801410F - 0.0851330F * t2) + 0.0208351F * t4));
  angle = if_less(abs(x), abs(y), 0.5F * kHalfTurn - angle, angle);
  angle = if_less(x, 0.0F, kHalfTurn - angle, angle);
  return if_less(y, 0.0F, -angle, angle);
}

}  // namespace windtwin::dynamics::WINDTWIN_KERNEL
