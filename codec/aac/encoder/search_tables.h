#pragma once

// The lengths of the Huffman codes and the step sizes, arranged for searching.

#include <array>
#include <cstdint>
#include <vector>

#include "codec/aac/encoder/band_costs.h"
#include "codec/aac/quantiser.h"

namespace lapwing::aac {

struct CodeLengths {
  /// Rows hold a field of 16 bits for each codebook, the first lowest in its word: quarter bits,
  /// sign bits included. In a signed codebook it is the mean over all signs.
  using PairRow = std::uint32_t __attribute__((vector_size(16)));
  using QuadRow = std::uint64_t;
  static constexpr int kFirstPairCodebook = 5;
  static constexpr int kPairRadix = kEscapeFlag + 1;
  static constexpr int kPairRows = kPairRadix * kPairRadix;

  /// From the rows of its two pairs. Quads with no magnitude above 2 have a row to themselves.
  static constexpr std::size_t quad_row(std::size_t first, std::size_t second) {
    return 3 * first + second;
  }

  /// By two magnitudes, for codebooks 5 to 11, and by four, for codebooks 1 to 4.
  std::array<PairRow, kPairRows> pairs{};
  std::array<QuadRow, 4 * kPairRows> quads{};
  /// The largest magnitude that each codebook can hold.
  std::array<float, kEscapeCodebook + 1> largest{};
  /// The bits of a scalefactor difference d are at [kStepOrigin + d].
  static constexpr int kStepOrigin = 256;
  std::array<float, 2 * kStepOrigin + kCandidates> steps{};
};

const CodeLengths& code_lengths();

/// A codebook as rounding sees it. A line lies between two values, and a digit says which two: the
/// lower magnitude, up to the escape flag, plus `negative_digits` if the line is negative. The
/// digits of a codeword's lines, the first being the least significant, make its cell.
struct RoundingBook {
  int radix = 0;
  int negative_digits = 0;
  /// By cell, then by way of rounding, which has a bit for each line that goes up: the codeword's
  /// length, without sign bits.
  std::vector<float> lengths;
};

const RoundingBook& rounding_book(int number);

/// By scalefactor: step, step^(3/4) and step^(-3/4).
struct StepTables {
  std::array<float, kMaxScalefactor + 1> steps, roots, inverse_roots;
};

const StepTables& step_tables();

}  // namespace lapwing::aac
