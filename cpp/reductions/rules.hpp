// The rules. Each is one file of rules/, which says why it is exact.
#pragma once

#include <map>
#include <string>

#include "reductions/reducer.hpp"

namespace stabcut {

struct Rule {
  // A global rule looks at the whole graph, and the others at one vertex. Quick ones also run in trials.
  enum Kind { kQuick, kSlow, kGlobal };
  const char* name;
  Kind kind;
  void (*apply)(Reducer& reducer, int vertex);
  // It may look at a vertex past `kLongestList`, since it soon gives up on a hub.
  bool takes_any_degree = false;
};

inline std::map<std::string, Rule> listed_rules;

// A rule's file ends with one of these, which lists it under its name when the module is loaded.
struct Listed {
  explicit Listed(const Rule& rule) { listed_rules[rule.name] = rule; }
};

// Replaces the vertex and its neighbours by at most `most` new vertices, and tells whether that could be
// done. It is not done with fewer than `least`, nor, outside a trial, if it adds more edges than are spare.
bool apply_struction(Reducer& reducer, int vertex, int least, int most, std::int64_t spare_edges);

}  // namespace stabcut
