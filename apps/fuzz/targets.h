#pragma once

// What the fuzzer and the mutation test do with an input.

#include <span>
#include <string_view>

#include "codec/common/bit_reader.h"

namespace lapwing::fuzz {

struct Target {
  std::string_view name;
  void (*run)(Bytes input);
};

std::span<const Target> targets();

}  // namespace lapwing::fuzz
