#include "codec/mpeg/encoder/frame_packer.h"

#include <algorithm>
#include <cmath>

#include "codec/mpeg/encoder/table_search.h"

namespace lapwing::mpeg {
namespace {

// Appends the value's linbits and its sign, where it has them.
void append_value(Codeword& word, int value, float line, int linbits) {
  const int escape_bits = value >= kEscape ? linbits : 0;
  const int sign_bits = value != 0 ? 1 : 0;
  word.bits = (word.bits << escape_bits | std::max(value - kEscape, 0)) << sign_bits |
              (std::signbit(line) & sign_bits);
  word.length += escape_bits + sign_bits;
}

}  // namespace

void write_granule(BitWriter& bits, const FrameHeader& header, const QuantisedGranule& granule,
                   const Lines& lines) {
  const GranuleInfo& info = granule.info;
  SyntaxWriter writer(bits);
  visit_scalefactors(
      writer,
      scalefactor_runs(header.low_sampling_rate(), info.band_kind(), info.scalefac_compress, false),
      info.scfsi, granule.scalefactors);
  const std::array<int, 3> ends = info.region_ends(header.sample_rate());
  int line = 0;
  for (int region = 0; region < 3; ++region) {
    const PairTable table = kPairTables[info.table_select[region]];
    if (table.code.empty()) line = ends[region];
    for (; line < ends[region]; line += 2) {
      const int x = granule.values[line];
      const int y = granule.values[line + 1];
      Codeword word = table.code[std::min(x, kEscape) * table.size + std::min(y, kEscape)];
      if (table.linbits > 5) {  // Together they might pass 32 bits.
        bits.write(word.bits, word.length);
        word = {};
      }
      append_value(word, x, lines[line], table.linbits);
      append_value(word, y, lines[line + 1], table.linbits);
      bits.write(word.bits, word.length);
    }
  }
  for (; line < granule.extent; line += 4) {
    Codeword word = kQuadTables[info.count1table_select][quad_index(&granule.values[line])];
    for (int i = line; i < line + 4; ++i) append_value(word, granule.values[i], lines[i], 0);
    bits.write(word.bits, word.length);
  }
}

void FramePacker::add(const FrameHeader& header, SideInfo side_info, Bytes main_data,
                      int reservoir_left, PacketSink& sink) {
  side_info.main_data_begin = unfilled_;
  front_.clear();
  header.write(front_);
  write_side_info(front_, header, side_info);
  const Bytes front = front_.bytes();
  held_.push_back({header.frame_bytes(), static_cast<int>(front.size())});
  held_bytes_.insert(held_bytes_.end(), front.begin(), front.end());
  held_bytes_.resize(held_bytes_.size() + payload_bytes(header));
  unfilled_ += payload_bytes(header);
  fill(main_data, static_cast<int>(main_data.size()), sink);
  fill({}, unfilled_ - reservoir_left, sink);
}

// Fills the next `count` bytes of payload, with zeros if `data` is empty.
void FramePacker::fill(Bytes data, int count, PacketSink& sink) {
  unfilled_ -= count;
  while (count > 0) {
    HeldFrame& frame = held_.front();
    const int part = std::min(count, frame.bytes - frame.filled);
    if (!data.empty()) std::copy_n(data.end() - count, part, held_bytes_.begin() + frame.filled);
    frame.filled += part;
    count -= part;
    if (frame.filled < frame.bytes) break;
    sink.put({Bytes(held_bytes_).first(frame.bytes)});
    held_bytes_.erase(held_bytes_.begin(), held_bytes_.begin() + frame.bytes);
    held_.erase(held_.begin());
  }
}

}  // namespace lapwing::mpeg
