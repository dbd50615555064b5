#include "codec/lossless/bit_planes.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "codec/lossless/cell_masks.h"
#include "codec/lossless/plane_scan.h"

namespace lapwing::lossless {
namespace {

constexpr int kMarginCells = 2;

// Both directions take eight planes at a time, as a byte of each magnitude.
void slice(const Sample* values, Cell& cell) {
  std::array<std::uint64_t, kCellSize> magnitudes;
  std::uint64_t all = 0;
  for (int i = 0; i < kCellSize; ++i) {
    all |= magnitudes[i] = std::abs(values[i]);
    cell.negative |= (values[i] < 0) << i;
  }
  const auto planes = static_cast<int>(std::bit_width(all));
  for (int first = 0; first < planes; first += 8) {
    std::array<std::uint8_t, kCellSize> narrowed;
#pragma GCC unroll 1
    for (int i = 0; i < kCellSize; ++i)
      narrowed[i] = static_cast<std::uint8_t>(magnitudes[i] >> first);
    const CellBytes bytes = load_cell_bytes(narrowed.data());
    for (int plane = first; plane < std::min(first + 8, planes); ++plane)
      cell.planes[plane] = mask_of(bytes, 1 << (plane - first));
  }
}

void assemble(const Cell& cell, int planes, Sample* values) {
  std::array<Sample, kCellSize> magnitudes{};
  for (int first = cell.lowest_plane; first < planes; first += 8) {
    CellBytes bytes{};
    for (int plane = first; plane < std::min(first + 8, planes); ++plane)
      bytes |= where(cell.planes[plane], 1 << (plane - first));
    for (int i = 0; i < kCellSize; ++i) magnitudes[i] |= Sample{bytes[i]} << first;
  }
  // Small magnitudes are the likelier, so the estimate lies below the middle of what is left open.
  const Sample unknown = (Sample{7} << cell.lowest_plane) / 16;
  for (int i = 0; i < kCellSize; ++i) {
    const Sample magnitude = magnitudes[i] + (cell.significant >> i & 1) * unknown;
    values[i] = magnitude * (1 - 2 * (cell.negative >> i & 1));
  }
}

/// Calls visit(cell, its coefficients) for all cells.
template <typename AnySpectra, typename Visit>
void for_each_cell(std::span<const Row> rows, const integer::Tiling& tiling, AnySpectra& spectra,
                   Visit visit) {
  const Row* row = rows.data();
  for (auto& spectrum : spectra) {
    for (const integer::Block& block : tiling.blocks) {
      for (int k = 0; k < block.size; k += kCellSize) {
        visit(row->cells[k / kCellSize], &spectrum[block.start + k]);
      }
      ++row;
    }
  }
}

}  // namespace

void BitPlanes::lay_out(const SideInfo& side, std::size_t channels) {
  const std::size_t blocks = side.tiling.blocks.size();
  rows_.resize(channels * blocks);
  cells_.assign(channels * side.tiling.length() / kCellSize + (rows_.size() + 1) * kMarginCells,
                {});
  levels_.assign(cells_.size() * kCellSize, 0);
  // The row `distance` before another, or failing that the one as far after it.
  const auto neighbour = [this](std::size_t index, bool before, bool after, int distance) {
    return before ? &rows_[index - distance] : after ? &rows_[index + distance] : nullptr;
  };
  std::size_t first_cell = kMarginCells;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    const std::size_t block = index % blocks;
    const int size = side.tiling.blocks[block].size;
    rows_[index] = {
        .size = size,
        .size_log = std::countr_zero(static_cast<unsigned>(size)),
        .cells = &cells_[first_cell],
        .levels = &levels_[first_cell * kCellSize],
        .earlier = neighbour(index, block > 0, block + 1 < blocks, 1),
        .later = neighbour(index, block + 1 < blocks, block > 0, -1),
        .partner = neighbour(index, index >= blocks, channels > 1, static_cast<int>(blocks))};
    first_cell += size / kCellSize + kMarginCells;
  }
}

void BitPlanes::encode(const SideInfo& side, const Spectra& spectra,
                       std::vector<std::uint8_t>& bytes) {
  if (side.planes == 0) return;
  lay_out(side, spectra.size());
  for_each_cell(rows_, side.tiling, spectra,
                [](Cell& cell, const Sample* values) { slice(values, cell); });
  PlaneScan<RangeEncoder> scan(RangeEncoder{bytes});
  scan.run(rows_, side.planes);
  scan.coder().finish();
}

std::size_t BitPlanes::decode(const SideInfo& side, Bytes bytes, Spectra& spectra) {
  lay_out(side, spectra.size());
  PlaneScan<RangeDecoder> scan(RangeDecoder{bytes});
  scan.run(rows_, side.planes);
  for (std::vector<Sample>& spectrum : spectra) spectrum.resize(side.tiling.length());
  for_each_cell(rows_, side.tiling, spectra,
                [&side](const Cell& cell, Sample* values) { assemble(cell, side.planes, values); });
  return side.planes == 0 ? 0 : scan.coder().position();
}

int count_planes(const Spectra& spectra) {
  std::uint64_t all = 0;
  for (const std::vector<Sample>& spectrum : spectra) {
    for (const Sample value : spectrum) all |= std::abs(value);
  }
  return static_cast<int>(std::bit_width(all));
}

}  // namespace lapwing::lossless
