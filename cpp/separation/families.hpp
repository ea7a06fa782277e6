// The families of cuts. Each adds violated cuts to its job until the job's work is spent.
#pragma once

#include <map>
#include <string>

#include "separation/job.hpp"

namespace stabcut {

void separate_paper_cliques(Job& job);
void separate_paper_basic(Job& job);
void separate_paper_strengthened(Job& job);
void separate_cliques(Job& job);
void separate_odd_cycles(Job& job);
void separate_by_projection(Job& job);
void separate_regions(Job& job);
void separate_partitions(Job& job);
void separate_by_relifting(Job& job);

inline const std::map<std::string, void (*)(Job&)> kFamilies = {
    {"paper_clique", separate_paper_cliques},
    {"paper_basic", separate_paper_basic},
    {"paper_strengthened", separate_paper_strengthened},
    {"cliques", separate_cliques},
    {"odd_cycles", separate_odd_cycles},
    {"projection", separate_by_projection},
    {"regions", separate_regions},
    {"partitions", separate_partitions},
    {"relifting", separate_by_relifting},
};

// The cliques, in the graph's own numbers, of the first sequence of Algorithm 1 that lifts to a violated cut
// after at least one projection; or none.
std::vector<Vertices> find_paper_sequence(Job& job, bool strengthened);

}  // namespace stabcut
