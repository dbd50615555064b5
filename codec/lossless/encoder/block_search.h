#pragma once

// Choosing block sizes and overlaps, by estimating the bits of each from a floating-point MDCT.

#include <span>
#include <vector>

#include "codec/lossless/side_info.h"
#include "filterbank/core/aligned.h"
#include "lapwing/options.h"

namespace lapwing::lossless {

/// For each channel, a frame's first sample. The frame before it and two after it can be read too.
using FrameView = std::span<const float* const>;

class BlockSearch {
 public:
  explicit BlockSearch(const EncoderOptions& options);

  /// Makes the tables that are otherwise made when first needed. Any thread may call it.
  void prepare() const;

  /// Replaces `blocks` with some that cover `samples`, and have no overlaps yet.
  void choose_sizes(FrameView frame, int samples, std::vector<integer::Block>& blocks);

  /// For the border between two blocks, of which the second may be the next frame's first.
  int choose_overlap(FrameView frame, const integer::Block& first, int second_size);

 private:
  float estimate_bits(FrameView frame, const integer::Block& block, int end_overlap);

  int least_size_;
  int size_factor_;
  /// A block starts at a multiple of its size over this.
  int placings_;
  bool searches_overlaps_;

  AlignedVector<float> work_ = AlignedVector<float>(kFrameLength);
};

}  // namespace lapwing::lossless
