#pragma once

#include <vector>

#include "apps/fuzz/seeds.h"

namespace lapwing::fuzz {

/// Short FLAC, Ogg FLAC and Opus files, and chains of them.
std::vector<Seed> xiph_seeds();

}  // namespace lapwing::fuzz
