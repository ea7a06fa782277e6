// The families of cuts. Each adds violated cuts to its job until the job's work is spent.
#pragma once

#include <map>
#include <string>

#include "separation/job.hpp"

namespace stabcut {

inline std::map<std::string, void (*)(Job&)> families;

// A family's file ends with one of these, which lists it under its name when the module is loaded.
struct Family {
  Family(const char* name, void (*separate)(Job&)) { families[name] = separate; }
};

// The cliques, in the graph's own numbers, of the first sequence of Algorithm 1 that lifts to a violated cut
// after at least one projection; or none.
std::vector<Vertices> find_paper_sequence(Job& job, bool strengthened);

}  // namespace stabcut
