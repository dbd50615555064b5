#pragma once

// Ogg pages put together by hand (RFC 3533).

#include <ogg/ogg.h>

#include <numeric>

#include "apps/toolkit/testing/streams.h"

namespace lapwing::testing {

/// With the CRC of each page put right, so that a mutation reaches the codec.
inline Stream with_ogg_checksums(Stream file) {
  constexpr std::size_t kHeaderBytes = 27;
  for (std::size_t at = 0; has_text(file, at, "OggS") && at + kHeaderBytes <= file.size();) {
    const std::size_t body = at + kHeaderBytes + file[at + kHeaderBytes - 1];
    if (body > file.size()) break;
    const long size = std::accumulate(file.begin() + at + kHeaderBytes, file.begin() + body, 0L);
    if (body + size > file.size()) break;
    ogg_page page{file.data() + at, static_cast<long>(body - at), file.data() + body, size};
    ogg_page_checksum_set(&page);
    at = body + size;
  }
  return file;
}

inline Stream page_of_one_packet(int number, int flags, int granule_position,
                                 const Stream& packet) {
  return with_ogg_checksums(
      joined({text_bytes("OggS"), little_endian_bytes(flags << 8, 2),
              little_endian_bytes(granule_position, 8), Stream(4), little_endian_bytes(number, 4),
              Stream(4), little_endian_bytes(packet.size() << 8 | 1, 2), packet}));
}

/// 20 ms of stereo CELT.
inline Stream opus_packet() { return joined({{0xFC}, random_bytes(40, 1)}); }

/// Three packets, which give 2500 samples less a pre-skip of 100.
inline Stream opus_file(const Stream& middle_packet = opus_packet()) {
  const Stream head = joined({text_bytes("OpusHead"), {1, 2, 100, 0, 0x80, 0xBB, 0, 0, 0, 0, 0}});
  const Stream tags = joined({text_bytes("OpusTags"),
                              {0, 0, 0, 0, 1, 0, 0, 0, 19, 0, 0, 0},
                              text_bytes("CHAPTER01=0:00:00.5")});
  return joined({page_of_one_packet(0, 2, 0, head), page_of_one_packet(1, 0, 0, tags),
                 page_of_one_packet(2, 0, 960, opus_packet()),
                 page_of_one_packet(3, 0, 1920, middle_packet),
                 page_of_one_packet(4, 4, 2500, opus_packet())});
}

}  // namespace lapwing::testing
