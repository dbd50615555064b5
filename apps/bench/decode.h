#pragma once

#include <cstddef>
#include <cstdint>

/// Decodes a stream from memory to floats, and returns the seconds of audio. It is also built as a
/// module, so that the decoders of two builds can race in one process.
extern "C" double lapwing_bench_decode(const std::uint8_t* bytes, std::size_t size);
