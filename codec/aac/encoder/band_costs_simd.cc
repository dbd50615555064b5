#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "codec/aac/encoder/band_costs.h"
#include "codec/aac/encoder/search_tables.h"
#include "codec/aac/quantiser.h"
#include "codec/common/fast_math.h"
#include "codec/common/quad.h"
#include "filterbank/core/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/aac/encoder/band_costs_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lapwing::aac::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
using Ints = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;
constexpr Floats kFloats;
constexpr Ints kInts;
constexpr int kLanes = hn::MaxLanes(kFloats);

// In steps: 15^(4/3).
constexpr float kLargestPlainLine = 37;
// About what a line costs more as one than as zero.
constexpr float kFirstStepBits = 2.4F;

void price_spectrum(const WeightedSpectrum& __restrict spectrum, int count, float lambda,
                    PricedSpectrum& __restrict priced) {
  const float scale = fast_exp2(-lambda);
  const float first_step_bits = kFirstStepBits;
  for (int i = 0; i < count; ++i) {
    // The floors keep every product in the search away from denormals and from zero.
    const float magnitude = std::max(std::abs(spectrum.lines[i]), 1e-9F);
    const float price = std::max(spectrum.weights[i] * scale, 1e-12F);
    const float square_root = std::sqrt(magnitude);
    const float root = std::sqrt(magnitude * square_root);
    priced.magnitudes[i] = magnitude;
    priced.square_roots[i] = square_root;
    priced.roots[i] = root;
    priced.inverse_roots[i] = 1 / root;
    priced.prices[i] = price;
    priced.deadzones[i] = first_step_bits / price;
  }
}

void estimate_quads(const WeightedSpectrum& __restrict spectrum, int count, float lambda,
                    QuadEstimates& __restrict quads) {
  const float scale = fast_exp2(-lambda);
  const auto powers = [&](std::size_t quad) {
    const Quad lines = load_quad(&spectrum.lines[4 * quad]);
    return scale * load_quad(&spectrum.weights[4 * quad]) * lines * lines;
  };
  sum_each_quad(powers, std::span(quads.energies).first(count / 4));
  // A line of priced power p costs about 2 p if it is lost, and log2(3 p) / 2 if it is large.
  for (int quad = 0; quad < count / 4; ++quad)
    quads.costs[quad] = 2 * fast_log2(1 + 0.75F * quads.energies[quad]);
}

// Quantises lines with a different step size in each lane, and keeps count of the results.
struct Quantisers {
  HWY_INLINE Quantisers(const StepTables& tables, int scalefactor)
      : step(hn::LoadU(kFloats, &tables.steps[scalefactor])),
        root(hn::LoadU(kFloats, &tables.roots[scalefactor])),
        inverse_root(hn::LoadU(kFloats, &tables.inverse_roots[scalefactor])) {}

  // Gives the magnitudes, limited to the escape flag.
  template <bool kMayEscape>
  HWY_INLINE Vector quantise(const PricedSpectrum& priced, int line) {
    const auto all = [](float value) HWY_ATTR { return hn::Set(kFloats, value); };
    const Vector x = all(priced.magnitudes[line]);
    const auto is_worthwhile = step * (x + x - step) > all(priced.deadzones[line]);
    const Vector q = hn::IfThenElseZero(
        is_worthwhile, hn::Floor(all(priced.roots[line]) * inverse_root + all(kRoundingOffset)));
    // The line becomes x (1 - t)^(4/3). The series' last term is bent to make it exact at q = 0.
    const Vector t = all(1) - q * root * all(priced.inverse_roots[line]);
    const Vector lost = x * t * (all(4.0F / 3) - t * (all(2.0F / 9) + t * all(1.0F / 9)));
    const Vector price = all(priced.prices[line]);
    error = error + price * lost * lost;
    energy = energy + price * (x - lost) * (x - lost);
    largest = hn::Max(largest, q);
    if (!kMayEscape) return q;
    // An escape sequence takes 2 floor(log2 q) - 3 bits.
    const Vector exponent = hn::ConvertTo(kFloats, hn::ShiftRight<23>(hn::BitCast(kInts, q)));
    escape_bits = escape_bits +
                  hn::IfThenElseZero(q >= all(kEscapeFlag), exponent + exponent - all(2 * 127 + 3));
    return hn::Min(q, all(kEscapeFlag));
  }

  Vector step;
  Vector root;
  Vector inverse_root;
  Vector error = hn::Zero(kFloats);
  Vector energy = hn::Zero(kFloats);
  Vector largest = hn::Zero(kFloats);
  Vector escape_bits = hn::Zero(kFloats);
};

template <typename T>
struct alignas(kVectorBytes) PerCandidate : std::array<T, kCandidates> {};

// The rows of CodeLengths that four lines need.
struct QuadRows {
  PerCandidate<std::int32_t> first_pair;
  PerCandidate<std::int32_t> second_pair;
  PerCandidate<std::int32_t> quad;
};

template <bool kMayEscape>
HWY_INLINE void quantise_quad(Quantisers& quantisers, const PricedSpectrum& priced, int line,
                              int lane, QuadRows& rows) {
  const Vector pair_radix = hn::Set(kFloats, CodeLengths::kPairRadix);
  const Vector quad_radix = hn::Set(kFloats, CodeLengths::kQuadRadix);
  const Vector a = quantisers.quantise<kMayEscape>(priced, line);
  const Vector b = quantisers.quantise<kMayEscape>(priced, line + 1);
  const Vector c = quantisers.quantise<kMayEscape>(priced, line + 2);
  const Vector d = quantisers.quantise<kMayEscape>(priced, line + 3);
  // Where a magnitude is above 2 the row is wrong, but then no codebook of quads is open.
  const Vector quad = ((a * quad_radix + b) * quad_radix + c) * quad_radix + d;
  hn::Store(hn::ConvertTo(kInts, a * pair_radix + b), kInts, &rows.first_pair[lane]);
  hn::Store(hn::ConvertTo(kInts, c * pair_radix + d), kInts, &rows.second_pair[lane]);
  hn::Store(hn::ConvertTo(kInts, hn::Min(quad, hn::Set(kFloats, 80))), kInts, &rows.quad[lane]);
}

void measure_band(const PricedSpectrum& priced, const CodingBand& band, const BandSummary& summary,
                  BandCosts& costs) {
  const StepTables& tables = step_tables();
  const int quads = band.width / 4;
  std::array<QuadRows, kMaxFrameLength / 4> rows;
  PerCandidate<float> distortions;
  PerCandidate<float> escape_bits;
  PerCandidate<std::int32_t> largest;
  for (int lane = 0; lane < summary.candidates; lane += kLanes) {
    const int scalefactor = summary.lowest_scalefactor + lane;
    Quantisers quantisers(tables, scalefactor);
    const bool may_escape = summary.peak > kLargestPlainLine * tables.steps[scalefactor];
    for (int quad = 0; quad < quads; ++quad) {
      if (may_escape) {
        quantise_quad<true>(quantisers, priced, band.start + 4 * quad, lane, rows[quad]);
      } else {
        quantise_quad<false>(quantisers, priced, band.start + 4 * quad, lane, rows[quad]);
      }
    }
    const Vector loss = hn::Set(kFloats, std::sqrt(summary.energy)) - hn::Sqrt(quantisers.energy);
    hn::Store(quantisers.error + hn::Set(kFloats, summary.hole_charge) * loss * loss, kFloats,
              &distortions[lane]);
    hn::Store(quantisers.energy, kFloats, &costs.energies[lane]);
    hn::Store(quantisers.escape_bits, kFloats, &escape_bits[lane]);
    hn::Store(hn::ConvertTo(kInts, hn::Min(quantisers.largest, hn::Set(kFloats, kEscapeFlag))),
              kInts, &largest[lane]);
  }

  const CodeLengths& lengths = code_lengths();
  const hn::Rebind<std::uint16_t, Floats> shorts;
  for (int candidate = 0; candidate < summary.candidates; ++candidate) {
    CodeLengths::Row sums{};
    for (const QuadRows& quad : std::span(rows).first(quads)) {
      sums += lengths.pairs[quad.first_pair[candidate]] +
              lengths.pairs[quad.second_pair[candidate]] + lengths.quads[quad.quad[candidate]];
    }
    std::array<std::uint16_t, 16> quarter_bits;
    std::memcpy(quarter_bits.data(), &sums, sizeof sums);
    // Only the escape codebook is open to a band that has escapes.
    const Vector common = hn::Set(kFloats, distortions[candidate] + escape_bits[candidate]);
    const CodebookCosts& exclusions = lengths.exclusions[largest[candidate]];
    for (int book = 0; book < 16; book += kLanes) {
      const Vector bits =
          hn::ConvertTo(kFloats, hn::PromoteTo(kInts, hn::LoadU(shorts, &quarter_bits[book])));
      hn::Store(bits * hn::Set(kFloats, 0.25F) + common + hn::Load(kFloats, &exclusions[book]),
                kFloats, &costs.by_candidate[candidate][book]);
    }
  }
}

std::array<float, kCandidates> least_costs(const BandCosts& costs, int candidates) {
  std::array<float, kCandidates> least;
  least.fill(kImpossible);
  for (int candidate = 0; candidate < candidates; ++candidate) {
    const CodebookCosts& row = costs.by_candidate[candidate];
    Vector smallest = hn::Load(kFloats, row.data());
    for (int book = kLanes; book <= kEscapeCodebook; book += kLanes) {
      smallest = hn::Min(smallest, hn::Load(kFloats, &row[book]));
    }
    least[candidate] = hn::GetLane(hn::MinOfLanes(kFloats, smallest));
  }
  return least;
}

void add_arrivals(std::span<const Arrival> arrivals, int candidates, BandCosts& costs) {
  constexpr int kAtOnce = kFewCandidates;  // Candidates whose minima stay in registers.
  for (int book = 0; book <= kEscapeCodebook; book += kLanes) {
    for (int first = 0; first < candidates; first += kAtOnce) {
      Vector least[kAtOnce];
      for (Vector& vector : least) vector = hn::Set(kFloats, kImpossible);
      for (const Arrival& arrival : arrivals) {
        const Vector so_far = hn::Min(hn::Load(kFloats, &(*arrival.staying)[book]),
                                      hn::Set(kFloats, arrival.switching));
        for (int i = 0; i < kAtOnce; ++i) {
          least[i] = hn::Min(least[i], so_far + hn::Set(kFloats, arrival.step_bits[first + i]));
        }
      }
      for (int i = 0; i < kAtOnce; ++i) {
        float* const row = &costs.by_candidate[first + i][book];
        hn::Store(hn::Load(kFloats, row) + least[i], kFloats, row);
      }
    }
  }
}

}  // namespace lapwing::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lapwing::aac {

void price_spectrum(const WeightedSpectrum& spectrum, int count, float lambda,
                    PricedSpectrum& priced) {
  LAPWING_DISPATCH(price_spectrum)(spectrum, count, lambda, priced);
}

void estimate_quads(const WeightedSpectrum& spectrum, int count, float lambda,
                    QuadEstimates& quads) {
  LAPWING_DISPATCH(estimate_quads)(spectrum, count, lambda, quads);
}

void measure_band(const PricedSpectrum& priced, const CodingBand& band, const BandSummary& summary,
                  BandCosts& costs) {
  LAPWING_DISPATCH(measure_band)(priced, band, summary, costs);
}

std::array<float, kCandidates> least_costs(const BandCosts& costs, int candidates) {
  return LAPWING_DISPATCH(least_costs)(costs, candidates);
}

void add_arrivals(std::span<const Arrival> arrivals, int candidates, BandCosts& costs) {
  LAPWING_DISPATCH(add_arrivals)(arrivals, candidates, costs);
}

}  // namespace lapwing::aac
#endif
