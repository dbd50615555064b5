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
    REQUIRE(pack_bits(places, bits) == packed);
    REQUIRE(unpack_bits(places, packed) == (bits & places));
  }
}

TEST_CASE("bit i of a mask is byte i of a cell") {
  for (unsigned mask = 0; mask <= 0xFFFF; mask += 7) {
    CellBytes bytes{};
    for (int i = 0; i < 16; ++i) bytes[i] = (mask >> i & 1) != 0 ? 31 : 15;
    REQUIRE(sum_of(bytes) == 15 * 16 + 16 * std::popcount(mask));
    const CellBytes spread = where(mask, 16);
    for (int i = 0; i < 16; ++i) REQUIRE(spread[i] == bytes[i] - 15);
  }
}

TEST_CASE("mask p holds bit p of each byte, in both directions") {
  std::mt19937 random(2);
  for (int round = 0; round < 1000; ++round) {
    CellBytes bytes{};
    std::array<std::uint16_t, 8> expected{};
    for (int i = 0; i < 16; ++i) {
      bytes[i] = random() & 0xFF;
      for (int plane = 0; plane < 8; ++plane) expected[plane] |= (bytes[i] >> plane & 1) << i;
    }
    std::array<std::uint16_t, 8> masks{};
    store_as_masks(bytes, masks.data());
    REQUIRE(masks == expected);
    const CellBytes loaded = load_from_masks(expected.data());
    for (int i = 0; i < 16; ++i) REQUIRE(int{loaded[i]} == int{bytes[i]});
  }
}

}  // namespace
}  // namespace lapwing::lossless
