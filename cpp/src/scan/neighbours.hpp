#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <nanoflann.hpp>
#include <utility>
#include <vector>

namespace windtwin::scan {

/// Nearest-neighbour search in a non-empty set of points, by a k-d tree.
template <int Dimension>
class Neighbours {
 public:
  using Point = Eigen::Matrix<double, Dimension, 1>;

  explicit Neighbours(std::vector<Point> points) : source_{std::move(points)}, tree_(Dimension, source_) {}

  [[nodiscard]] const std::vector<Point>& points() const { return source_.points; }

  /// The indices of the `Count` nearest points, nearest first. The set must hold that many.
  template <std::size_t Count>
  [[nodiscard]] std::array<std::uint32_t, Count> nearest(const Point& query) const {
    std::array<std::uint32_t, Count> indices{};
    std::array<double, Count> squared_distances{};
    tree_.knnSearch(query.data(), Count, indices.data(), squared_distances.data());
    return indices;
  }

  [[nodiscard]] std::size_t nearest_index(const Point& query) const { return nearest<1>(query)[0]; }

  [[nodiscard]] const Point& nearest_point(const Point& query) const {
    return points()[nearest_index(query)];
  }

 private:
  /// The points, behind the three functions that nanoflann calls.
  struct Source {
    std::vector<Point> points;

    [[nodiscard]] std::size_t kdtree_get_point_count() const { return points.size(); }

    [[nodiscard]] double kdtree_get_pt(std::size_t i, std::size_t axis) const {
      return points[i].data()[axis];
    }

    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };
  using Metric = nanoflann::L2_Simple_Adaptor<double, Source>;

  Source source_;
  nanoflann::KDTreeSingleIndexAdaptor<Metric, Source, Dimension> tree_;
};

}  // namespace windtwin::scan
