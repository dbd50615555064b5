#pragma once

// One channel's exponents (A/52, 7.1): an absolute one, then differences from -2 to 2, three to a
// word. The coupling channel's absolute exponent is even, and belongs to no bin.

#include "codec/ac3/side_info.h"

namespace lapwing::ac3 {

template <bool kHooked>
void visit_exponents(BasicSyntaxReader<kHooked>& reader, int channel, ExponentStrategy strategy,
                     BinRange range, Exponents& exponents);

/// The exponents must be representable, up to the end of the last word.
void visit_exponents(SyntaxWriter& writer, int channel, ExponentStrategy strategy, BinRange range,
                     const Exponents& exponents);

}  // namespace lapwing::ac3
