#pragma once

// Work on masks that have a bit for each of a cell's 16 coefficients, without a loop over the bits.

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace lapwing::lossless {

/// A byte for each coefficient.
using CellBytes = std::uint8_t __attribute__((vector_size(16)));

inline CellBytes load_cell_bytes(const std::uint8_t* from) {
  CellBytes bytes;
  std::memcpy(&bytes, from, sizeof bytes);
  return bytes;
}

inline void store_cell_bytes(CellBytes bytes, std::uint8_t* to) {
  std::memcpy(to, &bytes, sizeof bytes);
}

namespace detail {

using CellWords = std::uint64_t __attribute__((vector_size(16)));
inline constexpr std::uint64_t kEveryByte = 0x0101010101010101;

/// For each value of 8 bits, a byte of ones for each one.
inline constexpr std::array<std::uint64_t, 256> kSpread = [] {
  std::array<std::uint64_t, 256> words{};
  for (unsigned bits = 1; bits < 256; ++bits) words[bits] = words[bits / 2] << 8 | bits % 2 * 0xFF;
  return words;
}();

/// The product adds all bytes into the top one, where their sum must fit.
inline unsigned sum_of_bytes(std::uint64_t word) { return word * kEveryByte >> 56; }

/// Each half is a matrix of 8 by 8 bits. The corners of squares of 2, 4 and 8 change places.
inline CellBytes transpose_bits(CellBytes bytes) {
  auto words = std::bit_cast<CellWords>(bytes);
  const auto exchange = [&words](std::uint64_t corners, int distance) {
    const CellWords differences = (words ^ words >> distance) & corners;
    words ^= differences ^ differences << distance;
  };
  exchange(0x00AA00AA00AA00AA, 7);
  exchange(0x0000CCCC0000CCCC, 14);
  exchange(0x00000000F0F0F0F0, 28);
  return std::bit_cast<CellBytes>(words);
}

/// By a byte that has a nibble of places above one of bits.
struct NibbleTables {
  std::array<std::uint8_t, 256> packed{};
  std::array<std::uint8_t, 256> unpacked{};
  std::array<std::uint8_t, 256> places{};  ///< How many.
};

inline constexpr NibbleTables kNibbles = [] {
  NibbleTables tables;
  for (unsigned both = 0; both < 256; ++both) {
    const unsigned bits = both % 16;
    for (unsigned rest = both / 16; rest != 0; rest &= rest - 1) {
      const int rank = tables.places[both]++;
      tables.packed[both] |= (bits >> std::countr_zero(rest) & 1) << rank;
      tables.unpacked[both] |= (bits >> rank & 1) << std::countr_zero(rest);
    }
  }
  return tables;
}();

}  // namespace detail

/// Each half must add up to less than 256.
inline int sum_of(CellBytes bytes) {
  const auto words = std::bit_cast<detail::CellWords>(bytes);
  return static_cast<int>(detail::sum_of_bytes(words[0]) + detail::sum_of_bytes(words[1]));
}

/// `value` where the mask has a one, and otherwise 0.
inline CellBytes where(unsigned mask, std::uint8_t value) {
  const detail::CellWords is_set = {detail::kSpread[mask & 0xFF], detail::kSpread[mask >> 8]};
  return std::bit_cast<CellBytes>(is_set) & value;
}

inline bool is_zero(CellBytes bytes) {
  const auto words = std::bit_cast<detail::CellWords>(bytes);
  return (words[0] | words[1]) == 0;
}

/// Writes eight masks: in mask p, bit i is bit p of byte i.
inline void store_as_masks(CellBytes bytes, std::uint16_t* masks) {
  const CellBytes halves = detail::transpose_bits(bytes);
  const CellBytes joined =
      __builtin_shufflevector(halves, halves, 0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15);
  std::memcpy(masks, &joined, sizeof joined);
}

inline CellBytes load_from_masks(const std::uint16_t* masks) {
  CellBytes joined;
  std::memcpy(&joined, masks, sizeof joined);
  return detail::transpose_bits(__builtin_shufflevector(joined, joined, 0, 2, 4, 6, 8, 10, 12, 14,
                                                        1, 3, 5, 7, 9, 11, 13, 15));
}

/// Moves the bits at `places` together, the lowest place lowest.
inline unsigned pack_bits(unsigned places, unsigned bits) {
  const unsigned even = (places & 0x0F0F) << 4 | (bits & 0x0F0F);
  const unsigned odd = (places & 0xF0F0) | (bits >> 4 & 0x0F0F);
  unsigned packed = 0;
  for (const unsigned both : {odd >> 8, even >> 8, odd & 0xFF, even & 0xFF})
    packed = packed << detail::kNibbles.places[both] | detail::kNibbles.packed[both];
  return packed;
}

/// Moves them back.
inline unsigned unpack_bits(unsigned places, unsigned packed) {
  unsigned bits = 0;
  for (int shift = 0; shift < 16; shift += 4) {
    const unsigned nibble = places << 4 >> shift & 0xF0;
    bits |= unsigned{detail::kNibbles.unpacked[nibble | (packed & 15)]} << shift;
    packed >>= detail::kNibbles.places[nibble];
  }
  return bits;
}

}  // namespace lapwing::lossless
