#pragma once

// The arithmetic coder (docs/lwl-format.md, "The range decoder"). Both directions have one
// interface, so that the bit planes are scanned by one piece of code: each call takes what is to be
// written, which the decoder ignores, and returns what was coded.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/common/bit_reader.h"

namespace lapwing::lossless {

/// Probabilities are in units of 2^-16, and never 0 or 1.
inline constexpr int kProbabilityBits = 16;

/// The range is kept from 2^32 to 2^48, by moving 16 bits at a time.
inline constexpr int kRangeBits = 48;
inline constexpr std::uint64_t kLeastRange = std::uint64_t{1} << 32;

class RangeEncoder {
 public:
  static constexpr bool kDecoding = false;

  /// Appends to `bytes`.
  explicit RangeEncoder(std::vector<std::uint8_t>& bytes) : bytes_(&bytes) {}

  bool code_bit(int probability_of_one, bool bit) {
    refill();
    const std::uint64_t bound = (range_ >> kProbabilityBits) * probability_of_one;
    const std::uint64_t zero = std::uint64_t{bit} - 1;
    low_ += bound & zero;
    range_ = bound + ((range_ - 2 * bound) & zero);
    return bit;
  }

  /// Up to 16 bits that are all equally likely.
  std::uint32_t code_bits(int count, std::uint32_t value) {
    refill();
    range_ >>= count;
    low_ += value * range_;
    return value;
  }

  static bool exhausted() { return false; }

  void finish() {
    for (int bits = 0; bits < kRangeBits; bits += 16) emit();
  }

 private:
  void refill() {
    if (range_ >= kLeastRange) [[likely]]
      return;
    emit();
    range_ <<= 16;
  }

  void emit() {
    append(low_, *bytes_);
    low_ = (low_ % kLeastRange) << 16;
  }

  [[gnu::noinline]] static void append(std::uint64_t low, std::vector<std::uint8_t>& bytes) {
    if (low >> kRangeBits != 0) {
      for (std::size_t carry_to = bytes.size() - 1; ++bytes[carry_to] == 0;) --carry_to;
    }
    bytes.push_back(static_cast<std::uint8_t>(low >> 40));
    bytes.push_back(static_cast<std::uint8_t>(low >> 32));
  }

  std::vector<std::uint8_t>* bytes_;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = std::uint64_t{1} << kRangeBits;
};

class RangeDecoder {
 public:
  static constexpr bool kDecoding = true;

  explicit RangeDecoder(Bytes bytes) : bytes_(bytes) {
    for (int bits = 0; bits < kRangeBits; bits += 16) take();
  }

  bool code_bit(int probability_of_one, bool /*bit*/) {
    refill();
    const std::uint64_t bound = (range_ >> kProbabilityBits) * probability_of_one;
    const bool bit = offset_ < bound;
    const std::uint64_t zero = std::uint64_t{bit} - 1;
    offset_ -= bound & zero;
    range_ = bound + ((range_ - 2 * bound) & zero);
    return bit;
  }

  std::uint32_t code_bits(int count, std::uint32_t /*value*/) {
    refill();
    range_ >>= count;
    const std::uint64_t value = offset_ / range_;
    offset_ %= range_;
    return static_cast<std::uint32_t>(value) & ((1U << count) - 1);
  }

  /// Whether the latest results rest on bytes that are missing. Those before them are exact.
  bool exhausted() const { return position_ > bytes_.size(); }
  /// In bytes.
  std::size_t position() const { return position_; }

 private:
  void refill() {
    if (range_ >= kLeastRange) [[likely]]
      return;
    take();
    range_ <<= 16;
  }

  void take() {
    position_ += 2;
    offset_ <<= 16;
    if (!exhausted()) offset_ |= bytes_[position_ - 2] << 8 | bytes_[position_ - 1];
  }

  Bytes bytes_;
  std::size_t position_ = 0;
  std::uint64_t offset_ = 0;  // From the low end of the range.
  std::uint64_t range_ = std::uint64_t{1} << kRangeBits;
};

}  // namespace lapwing::lossless
