#include "apps/fuzz/xiph_seeds.h"

#include <FLAC/stream_encoder.h>

#include <numeric>

#include "apps/toolkit/testing/ogg_pages.h"

namespace lapwing::fuzz {
namespace {

Seed flac_seed(int channels, bool in_ogg) {
  Seed file;
  const auto append = [](const FLAC__StreamEncoder*, const FLAC__byte* bytes, std::size_t count,
                         std::uint32_t, std::uint32_t, void* seed) {
    static_cast<Seed*>(seed)->insert(static_cast<Seed*>(seed)->end(), bytes, bytes + count);
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
  };
  FLAC__StreamEncoder* const encoder = FLAC__stream_encoder_new();
  FLAC__stream_encoder_set_channels(encoder, channels);
  FLAC__stream_encoder_set_blocksize(encoder, 192);
  if (in_ogg) {
    FLAC__stream_encoder_init_ogg_stream(encoder, nullptr, append, nullptr, nullptr, nullptr,
                                         &file);
  } else {
    FLAC__stream_encoder_init_stream(encoder, append, nullptr, nullptr, nullptr, &file);
  }
  std::vector<std::int32_t> ramp(1000 * channels);
  std::iota(ramp.begin(), ramp.end(), 0);
  FLAC__stream_encoder_process_interleaved(encoder, ramp.data(), 1000);
  FLAC__stream_encoder_finish(encoder);
  FLAC__stream_encoder_delete(encoder);
  return file;
}

}  // namespace

std::vector<Seed> xiph_seeds() {
  return {flac_seed(2, false), testing::joined({flac_seed(1, false), flac_seed(6, false)}),
          testing::opus_file(), testing::joined({flac_seed(2, true), testing::opus_file()})};
}

}  // namespace lapwing::fuzz
