#include "codec/lossless/pcm_hash.h"

#include <algorithm>
#include <array>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace lapwing::lossless {
namespace {

template <int kWidth>
void write_samples(std::span<const std::int32_t> samples, std::size_t stride, std::uint8_t* place) {
  for (const std::int32_t sample : samples) {
    for (int byte = 0; byte < kWidth; ++byte)
      place[byte] = static_cast<std::uint8_t>(sample >> (8 * byte));
    place += stride;
  }
}

}  // namespace

struct PcmHash::State {
  XXH3_state_t xxh3;
};

PcmHash::PcmHash() : state_(std::make_unique<State>()) { reset(); }
PcmHash::~PcmHash() = default;

void PcmHash::reset() { XXH3_128bits_reset(&state_->xxh3); }

void PcmHash::add(const AudioBlock& audio) {
  const int width = (audio.format().integer_bits + 7) / 8;
  const std::size_t stride = width * audio.channels();
  bytes_.resize(stride * audio.frames());
  constexpr std::array kWriters = {write_samples<1>, write_samples<2>, write_samples<3>,
                                   write_samples<4>};
  for (int channel = 0; channel < audio.channels(); ++channel)
    kWriters.at(width - 1)(audio.integers(channel), stride, bytes_.data() + channel * width);
  XXH3_128bits_update(&state_->xxh3, bytes_.data(), bytes_.size());
}

PcmHash::Digest PcmHash::digest() const {
  XXH128_canonical_t canonical;
  XXH128_canonicalFromHash(&canonical, XXH3_128bits_digest(&state_->xxh3));
  Digest digest;
  std::copy_n(canonical.digest, digest.size(), digest.begin());
  return digest;
}

}  // namespace lapwing::lossless
