#pragma once

// The order and the contexts in which bit planes are coded, once for both directions
// (docs/lwl-format.md, "Bit planes").

#include <algorithm>
#include <bit>
#include <span>

#include "codec/lossless/bit_model.h"
#include "codec/lossless/bit_planes.h"
#include "codec/lossless/cell_masks.h"

namespace lapwing::lossless {

template <typename Coder>
class PlaneScan {
 public:
  explicit PlaneScan(Coder coder) : coder_(coder) {}

  Coder& coder() { return coder_; }

  /// Stops where a decoder runs out of bytes.
  void run(std::span<const Row> rows, int planes) {
    for (int plane = planes - 1; plane >= 0; --plane) {
      for (const Row& row : rows) halve_step(row);
      for (const Row& row : rows) {
        for (int cell = 0; cell < row.size / kCellSize; ++cell) {
          if (!code_cell(row, cell, plane)) return;
        }
      }
    }
  }

 private:
  static constexpr unsigned kWholeCell = (1U << kCellSize) - 1;
  /// A magnitude from one step to two is taken as one and a half.
  static constexpr int kFirstLevel = 3;
  static_assert(8 * kMaxLevel <= 255, "eight levels are added in a byte");

  static void set_levels(const Row& row, int index, CellBytes levels) {
    store_cell_bytes(levels, row.levels + index * kCellSize);
    row.cells[index].level_sum = sum_of(levels);
  }

  static void halve_step(const Row& row) {
    for (int index = 0; index < row.size / kCellSize; ++index) {
      if (row.cells[index].significant == 0) continue;
      const CellBytes doubled = 2 * load_cell_bytes(row.levels + index * kCellSize);
      set_levels(row, index, doubled < kMaxLevel ? doubled : kMaxLevel);
    }
  }

  /// The levels of the three cells of `other` that lie around the frequency of a cell of `row`.
  static int sum_around(const Row& other, const Row& row, int index) {
    const Cell* cell = other.cells + ((2 * index + 1) << other.size_log >> (row.size_log + 1));
    return cell[-1].level_sum + cell[0].level_sum + cell[1].level_sum;
  }

  Mixer::CellInputs cell_inputs(const Row& row, int index, int plane) const {
    const int own = tables_.odds<48>(sum_around(row, row, index));
    // Zero has no sign, so it is rarer than other magnitudes. That tells in the lowest planes.
    Mixer::CellInputs inputs = {own, 0, 0, 256 >> std::min(plane, 9)};
    if (row.earlier) {
      inputs[1] = tables_.odds<96>(sum_around(*row.earlier, row, index) +
                                   sum_around(*row.later, row, index)) -
                  own;
    }
    if (row.partner) inputs[2] = tables_.odds<48>(sum_around(*row.partner, row, index)) - own;
    return inputs;
  }

  /// For each coefficient of a cell, the sums of the levels of its 4 and its 16 nearest neighbours.
  /// Levels change only between cells, so that no probability has to wait for the bit before it.
  struct Neighbourhoods {
    explicit Neighbourhoods(const std::uint8_t* levels) {
      CellBytes below{};
      CellBytes above{};
      for (int distance = 1; distance <= 8; ++distance) {
        below += load_cell_bytes(levels - distance);
        above += load_cell_bytes(levels + distance);
        if (distance == 2) near = below + above;
      }
      wide = __builtin_convertvector(below, Sums) + __builtin_convertvector(above, Sums);
    }

    using Sums = std::uint16_t __attribute__((vector_size(2 * kCellSize)));
    CellBytes near{};
    Sums wide{};
  };

  /// Codes the bits of `bits` at the places in `places` as they are, the lowest place lowest.
  unsigned code_plain(unsigned places, unsigned bits) {
    if (places == 0) return 0;
    const unsigned packed = coder_.code_bits(count_places(places), pack_bits(places, bits));
    return Coder::kDecoding ? unpack_bits(places, packed) : bits;
  }

  /// Codes the bits of `bits` at `places` with a model.
  [[gnu::always_inline]] unsigned code_modelled(Mixer& mixer, const Mixer::CellInputs& inputs,
                                                const Neighbourhoods& sums, unsigned places,
                                                unsigned bits) {
    if (places == 0) return 0;
    // Local copies can stay in registers.
    const ModelTables& tables = tables_;
    Coder coder = coder_;
    Mixer::Batch batch(mixer, tables, inputs);
    unsigned ones = 0;
    for (; places != 0; places &= places - 1) {
      const unsigned i = std::countr_zero(places);
      const std::int64_t wide = tables.odds<16>(sums.wide[i]);
      const std::int64_t near = tables.odds<4>(sums.near[i]);
      ones |= unsigned{batch.code(coder, {wide - inputs[0], near - wide}, bits >> i & 1)} << i;
    }
    coder_ = coder;
    batch.learn();
    return ones;
  }

  /// In a quiet part of the spectrum, one decision stands for a whole cell of zeros.
  bool code_waking(const Row& row, int index, const Mixer::CellInputs& inputs, bool wakes) {
    const Cell* cell = row.cells + index;
    const int further =
        tables_.odds<32>(cell[-2].level_sum + cell[2].level_sum) - tables_.odds<32>(0);
    Mixer::Batch batch(waking_, tables_, inputs);
    wakes = batch.code(coder_, {index == 0 ? 1024 : 0, further}, wakes);
    batch.learn();
    return wakes;
  }

  /// A cell whose coefficients are all significant, and none fresh, needs no model.
  bool code_settled_cell(Cell& cell, int plane) {
    const unsigned bits = coder_.code_bits(kCellSize, cell.planes[plane]);
    if (coder_.exhausted()) return false;
    cell.planes[plane] = bits;
    cell.lowest_plane = plane;
    return true;
  }

  /// False, with the cell left as it was, if the bytes ran out.
  bool code_cell(const Row& row, int index, int plane) {
    Cell& cell = row.cells[index];
    // Later bits are as good as random, and so are signs.
    const unsigned older = cell.significant & ~cell.fresh;
    if (older == kWholeCell) return code_settled_cell(cell, plane);
    const std::uint8_t* levels = row.levels + index * kCellSize;
    const Mixer::CellInputs inputs = cell_inputs(row, index, plane);
    const unsigned bits = cell.planes[plane];

    unsigned open = kWholeCell & ~cell.significant;
    unsigned found = 0;
    if (sum_around(row, row, index) == 0) {
      if (!code_waking(row, index, inputs, bits != 0)) return !coder_.exhausted();
      found = 1U << coder_.code_bits(4, std::countr_zero(bits) % kCellSize);
      open &= ~(2 * found - 1);
    }
    const Neighbourhoods sums(levels);
    found |= code_modelled(significance_, inputs, sums, open, bits);
    const unsigned refined = code_modelled(refinement_, inputs, sums, cell.fresh, bits);
    const unsigned plain = code_plain(older | found, (bits & older) | (cell.negative & found));
    if (coder_.exhausted()) return false;

    if ((found | cell.fresh) != 0) {
      set_levels(row, index,
                 load_cell_bytes(levels) + where(found, kFirstLevel) + where(refined, 2) -
                     where(cell.fresh, 1));
    }
    cell.planes[plane] = found | refined | (plain & older);
    cell.negative |= plain & found;
    cell.significant |= found;
    cell.fresh = found;
    cell.lowest_plane = plane;
    return true;
  }

  Coder coder_;
  const ModelTables& tables_ = ModelTables::get();
  Mixer significance_{{40, 8, 8, -64}, {40, 20}, 18};
  Mixer refinement_{{32, 8, 8, 0}, {16, 16}, 17};
  Mixer waking_{{16, 20, 24, 0}, {-48, 8}, 16};
};

}  // namespace lapwing::lossless
