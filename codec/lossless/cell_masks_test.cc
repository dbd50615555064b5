#include "codec/lossless/cell_masks.h"

#include <doctest/doctest.h>

#include <random>

namespace lapwing::lossless {
namespace {

TEST_CASE("packing moves each bit to the rank of its place, for every mask") {
  std::mt19937 random(1);
  for (unsigned places = 0; places <= 0xFFFF; ++places) {
    const unsigned bits = random() & 0xFFFF;
    unsigned packed = 0;
    int rank = 0;
    for (int place = 0; place < 16; ++place) {
      if ((places >> place & 1) != 0) packed |= (bits >> place & 1) << rank++;
    }
    REQUIRE(count_places(places) == rank);
    REQUIRE(pack_bits(places, bits) == packed);
    REQUIRE(unpack_bits(places, packed) == (bits & places));
  }
}

TEST_CASE("bit i of a mask is byte i of a cell") {
  for (unsigned mask = 0; mask <= 0xFFFF; mask += 7) {
    CellBytes bytes{};
    for (int i = 0; i < 16; ++i) bytes[i] = (mask >> i & 1) != 0 ? 31 : 15;
    REQUIRE(mask_of(bytes, 16) == mask);
    REQUIRE(sum_of(bytes) == 15 * 16 + 16 * std::popcount(mask));
    const CellBytes spread = where(mask, 16);
    for (int i = 0; i < 16; ++i) REQUIRE(spread[i] == bytes[i] - 15);
  }
}

}  // namespace
}  // namespace lapwing::lossless
