// Decides whether inequalities hold for all stable sets of a graph. Shares no code with the kernels.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace checker {

using Weight = int64_t;
using Poll = std::function<void()>;  // Called often. It stops the search by throwing.

// Up to this sum, no addition in the search overflows.
constexpr Weight kMaxWeightSum = Weight{1} << 62;
constexpr int kMaxSupport = 1 << 15;  // Its adjacency matrix takes 128 MB.

struct TooLarge {};  // The inequality is past one of the limits, and so is neither proven nor refuted.

class Checker {
 public:
  // The graph, as sorted rows of neighbours. With `complement`, the stable sets are its cliques.
  Checker(std::span<const int64_t> indptr, std::span<const int32_t> indices, bool complement, Poll poll);

  // A stable set that violates the inequality, if there is one. The vertices must be distinct.
  std::optional<std::vector<int>> violating_set(std::span<const int32_t> vertices,
                                                std::span<const Weight> coefficients, Weight rhs);

 private:
  template <int Words>
  auto adjacency(const std::vector<int>& support);
  template <int Words>
  std::optional<std::vector<int>> search(std::vector<int> support, std::vector<Weight> weights, Weight rhs);

  std::span<const int64_t> indptr_;
  std::span<const int32_t> indices_;
  bool complement_;
  Poll poll_;
  std::vector<int> position_;  // In the support at hand, and -1 outside it.
  bool prefer_reducing_ = false;
};

}  // namespace checker
