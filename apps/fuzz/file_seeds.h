#pragma once

// Valid inputs for the targets of file_targets.h.

#include "apps/fuzz/seeds.h"

namespace lapwing::fuzz {

/// None for a target that takes coded streams alone.
std::vector<Seed> file_seeds(std::string_view target);

}  // namespace lapwing::fuzz
