#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <nanoflann.hpp>
#include <utility>
#include <vector>

namespace windtwin::scan {

/// Nearest-neighbour search in a non-empty set of points.
template <int Dimension>
class Neighbours {
 public:
  using Point = Eigen::Matrix<double, Dimension, 1>;

  explicit Neighbours(std::vector<Point> points) : source_{std::move(points)}, tree_(Dimension, source_) {}

  [[nodiscard]] const std::vector<Point>& points() const { return source_.points; }

  /// The indices of the `Count` nearest points, nearest first. The set must hold that many.
  template <std::size_t Count>
  [[nodiscard]] std::array<std::uint32_t, Count> nearest(const Point& query) const {
    std::array<std::uint32_t, Count> index{};
    std::array<double, Count> distance{};
    tree_.knnSearch(query.data(), Count, index.data(), distance.data());
    return index;
  }

  [[nodiscard]] const Point& nearest_point(const Point& query) const {
    return points()[nearest<1>(query)[0]];
  }

 private:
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
  Source source_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Source>, Source, Dimension> tree_;
};

}  // namespace windtwin::scan
