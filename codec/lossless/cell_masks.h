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
inline constexpr CellBytes kOwnBit = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};

/// The product adds all bytes into the top one, where their sum must fit.
inline unsigned sum_of_bytes(std::uint64_t word) { return word * kEveryByte >> 56; }

/// By a nibble of places, and then by one of bits.
struct NibbleTables {
  std::array<std::array<std::uint8_t, 16>, 16> packed{};
  std::array<std::array<std::uint8_t, 16>, 16> unpacked{};
  std::array<std::uint8_t, 16> ones{};
};

inline constexpr NibbleTables kNibbles = [] {
  NibbleTables tables;
  for (unsigned places = 0; places < 16; ++places) {
    tables.ones[places] = std::popcount(places);
    for (unsigned bits = 0; bits < 16; ++bits) {
      for (unsigned rest = places, at = 0; rest != 0; rest &= rest - 1, ++at) {
        tables.packed[places][bits] |= (bits >> std::countr_zero(rest) & 1) << at;
        tables.unpacked[places][bits] |= (bits >> at & 1) << std::countr_zero(rest);
      }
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
  const detail::CellWords copies = {(mask & 0xFF) * detail::kEveryByte,
                                    (mask >> 8) * detail::kEveryByte};
  const auto is_set = (std::bit_cast<CellBytes>(copies) & detail::kOwnBit) == detail::kOwnBit;
  return std::bit_cast<CellBytes>(is_set) & value;
}

/// The mask of the bytes that have the bits of `value`.
inline unsigned mask_of(CellBytes bytes, std::uint8_t value) {
  const auto is_set = std::bit_cast<CellBytes>((bytes & value) == value);
  const auto words = std::bit_cast<detail::CellWords>(is_set & detail::kOwnBit);
  return detail::sum_of_bytes(words[0]) | detail::sum_of_bytes(words[1]) << 8;
}

inline int count_places(unsigned places) {
  const auto& ones = detail::kNibbles.ones;
  return ones[places & 15] + ones[places >> 4 & 15] + ones[places >> 8 & 15] + ones[places >> 12];
}

/// Moves the bits at `places` together, the lowest place lowest.
inline unsigned pack_bits(unsigned places, unsigned bits) {
  unsigned packed = 0;
  for (int shift = 12; shift >= 0; shift -= 4) {
    const unsigned nibble = places >> shift & 15;
    packed = packed << detail::kNibbles.ones[nibble] |
             detail::kNibbles.packed[nibble][bits >> shift & 15];
  }
  return packed;
}

/// Moves them back.
inline unsigned unpack_bits(unsigned places, unsigned packed) {
  unsigned bits = 0;
  for (int shift = 0; shift < 16; shift += 4) {
    const unsigned nibble = places >> shift & 15;
    bits |= unsigned{detail::kNibbles.unpacked[nibble][packed & 15]} << shift;
    packed >>= detail::kNibbles.ones[nibble];
  }
  return bits;
}

}  // namespace lapwing::lossless
