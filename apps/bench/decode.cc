#include "apps/bench/decode.h"

#include "lapwing/decoder.h"

double lapwing_bench_decode(const std::uint8_t* bytes, std::size_t size) {
  lapwing::Decoder decoder(std::span(bytes, size), {.trim = false});
  double seconds = 0;
  while (const auto chunk = decoder.read()) {
    seconds += static_cast<double>(chunk->length) / chunk->format.sample_rate;
  }
  return seconds;
}
