#include "codec/aac/encoder/search_tables.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace lapwing::aac {
namespace {

void enter_codebook(int number, CodeLengths& lengths) {
  const SpectralCodebook& book = spectral_codebook(number);
  std::vector<int> sums(book.dimension == 4 ? lengths.quads.size() : lengths.pairs.size());
  std::vector<int> counts(sums.size());
  for (int index = 0; index < std::ssize(book.code); ++index) {
    const std::array values = book.values_of(index);
    const auto pair_row = [&](int i) {
      return std::abs(values[i]) * CodeLengths::kPairRadix + std::abs(values[i + 1]);
    };
    const std::size_t row =
        book.dimension == 4 ? CodeLengths::quad_row(pair_row(0), pair_row(2)) : pair_row(0);
    int bits = book.code[index].length;
    for (int i = 0; i < book.dimension; ++i) bits += !book.is_signed && values[i] != 0 ? 1 : 0;
    sums[row] += 4 * bits;
    ++counts[row];
  }
  for (std::size_t row = 0; row < counts.size(); ++row) {
    if (counts[row] == 0) continue;
    const std::uint32_t mean = (sums[row] + counts[row] / 2) / counts[row];
    if (book.dimension == 4) {
      lengths.quads[row] |= CodeLengths::QuadRow{mean} << 16 * (number - 1);
    } else {
      const int field = number - CodeLengths::kFirstPairCodebook;
      lengths.pairs[row][field / 2] |= mean << 16 * (field % 2);
    }
  }
  lengths.largest[number] = static_cast<float>(book.largest);
}

RoundingBook arrange_for_rounding(int number) {
  const SpectralCodebook& book = spectral_codebook(number);
  const int magnitudes = number == kEscapeCodebook ? kEscapeFlag + 1 : book.largest;
  RoundingBook rounding{.radix = book.is_signed ? 2 * magnitudes : magnitudes,
                        .negative_digits = book.is_signed ? magnitudes : 0,
                        .lengths = {}};
  const int pair_cells = rounding.radix * rounding.radix;
  const int cells = book.dimension == 4 ? pair_cells * pair_cells : pair_cells;
  const int offset = book.is_signed ? book.largest : 0;
  for (int cell = 0; cell < cells; ++cell) {
    for (int way = 0; way < 1 << book.dimension; ++way) {
      int index = 0;
      for (int line = 0, rest = cell; line < book.dimension; ++line, rest /= rounding.radix) {
        const int digit = rest % rounding.radix;
        const int magnitude = std::min(digit % magnitudes + (way >> line & 1), kEscapeFlag);
        index = index * (offset + book.largest + 1) + offset +
                (digit < magnitudes ? magnitude : -magnitude);
      }
      rounding.lengths.push_back(book.code[index].length);
    }
  }
  return rounding;
}

}  // namespace

const CodeLengths& code_lengths() {
  static const CodeLengths table = [] {
    CodeLengths lengths;
    for (int number = 1; number <= kEscapeCodebook; ++number) enter_codebook(number, lengths);
    lengths.steps.fill(kImpossible);
    for (int step = -kMaxScalefactorStep; step <= kMaxScalefactorStep; ++step) {
      lengths.steps[CodeLengths::kStepOrigin + step] =
          scalefactor_code()[step + kMaxScalefactorStep].length;
    }
    return lengths;
  }();
  return table;
}

const RoundingBook& rounding_book(int number) {
  static const auto books = [] {
    std::array<RoundingBook, kEscapeCodebook> all;
    for (int i = 0; i < kEscapeCodebook; ++i) all[i] = arrange_for_rounding(i + 1);
    return all;
  }();
  return books[number - 1];
}

const StepTables& step_tables() {
  static const StepTables table = [] {
    StepTables tables{};
    for (int scalefactor = 0; scalefactor <= kMaxScalefactor; ++scalefactor) {
      tables.steps[scalefactor] = scalefactor_step(scalefactor);
      tables.roots[scalefactor] = power_three_quarters(tables.steps[scalefactor]);
      tables.inverse_roots[scalefactor] = 1 / tables.roots[scalefactor];
    }
    return tables;
  }();
  return table;
}

}  // namespace lapwing::aac
