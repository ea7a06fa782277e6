// The rules, the cheapest first. Each is one file of rules/, which says why it is exact.
#pragma once

#include "reductions/reducer.hpp"

namespace stabcut {

void take_heavy(Reducer& reducer, int vertex);
void transfer_weight(Reducer& reducer, int vertex);
void fold_degree_two(Reducer& reducer, int vertex);
void compare_across_edges(Reducer& reducer, int vertex);
void merge_twins(Reducer& reducer, int vertex);
void shrink_by_struction(Reducer& reducer, int vertex);
void search_neighbourhood(Reducer& reducer, int vertex);
void drop_unconfined(Reducer& reducer, int vertex);
void shrink_by_dense_struction(Reducer& reducer, int vertex);
void grow_by_struction(Reducer& reducer, int vertex, int growth);
void fix_persistent(Reducer& reducer, int);
void solve_behind_cuts(Reducer& reducer, int);

template <int Growth>
void grow_by(Reducer& reducer, int vertex) {
  grow_by_struction(reducer, vertex, Growth);
}

struct Rule {
  // A global rule looks at the whole graph, and the others at one vertex. Quick ones also run in trials.
  enum Kind { kQuick, kSlow, kGlobal };
  const char* name;
  Kind kind;
  void (*apply)(Reducer& reducer, int vertex);
};

inline constexpr Rule kRules[] = {
    {"heavy vertices", Rule::kQuick, take_heavy},
    {"weight transfer", Rule::kQuick, transfer_weight},
    {"degree two", Rule::kQuick, fold_degree_two},
    {"edges", Rule::kQuick, compare_across_edges},
    {"twins", Rule::kQuick, merge_twins},
    {"persistency", Rule::kGlobal, fix_persistent},
    {"struction", Rule::kQuick, shrink_by_struction},
    {"neighbourhood removal", Rule::kQuick, search_neighbourhood},
    {"unconfined", Rule::kSlow, drop_unconfined},
    {"small cuts", Rule::kGlobal, solve_behind_cuts},
    {"dense struction", Rule::kSlow, shrink_by_dense_struction},
    {"growth by 2", Rule::kSlow, grow_by<2>},
    {"growth by 12", Rule::kSlow, grow_by<12>},
    {"growth by 64", Rule::kSlow, grow_by<64>},
};

// Replaces the vertex and its neighbours by at most `most` new vertices, and tells whether that could be
// done. It is not done with fewer than `least`, nor, outside a trial, if it adds more edges than are spare.
bool apply_struction(Reducer& reducer, int vertex, int least, int most, std::int64_t spare_edges);

}  // namespace stabcut
