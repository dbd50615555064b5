#include <fftw3.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <iterator>
#include <memory>
#include <stdexcept>

extern "C" {
#include <libavcodec/avfft.h>
#include <libavutil/tx.h>
}

#include "apps/bench/race.h"
#include "apps/bench/rows.h"
#include "codec/common/noise.h"
#include "filterbank/core/aligned.h"
#include "lapwing/transforms.h"

namespace lapwing::bench {
namespace {

/// Room for a block of 2M values on either side.
struct TransformBuffers {
  explicit TransformBuffers(int coefficients)
      : size(coefficients), input(2 * size), output(2 * size) {}

  void fill() {
    for (int n = 0; n < 2 * size; ++n) input[n] = Noise(0, 0).uniform(n);
  }

  int size;
  AlignedVector<float> input;
  AlignedVector<float> output;
};

/// The inverse is timed as the peers define it: M coefficients give the M distinct values of the
/// block, which is a DCT-IV. The forward transform folds 2M samples first.
Contender lapwing_transform(TransformBuffers& buffers, bool inverse) {
  const std::span<const float> input = buffers.input;
  const std::span<float> output = std::span(buffers.output).first(buffers.size);
  if (inverse) {
    return contender("Lapwing", [=, dct = Dct<float>(DctType::iv, buffers.size)] {
      dct.transform(input.first(output.size()), output);
    });
  }
  return contender("Lapwing",
                   [=, mdct = Mdct<float>(buffers.size)] { mdct.forward(input, output); });
}

Contender avfft_transform(TransformBuffers& buffers, bool inverse) {
  const int bits = std::countr_zero(2U * buffers.size);
  const std::shared_ptr<FFTContext> context(av_mdct_init(bits, inverse, 1), av_mdct_end);
  const auto run = inverse ? av_imdct_half : av_mdct_calc;
  return contender(inverse ? "av_imdct_half" : "av_mdct_calc", [=, &buffers] {
    run(context.get(), buffers.output.data(), buffers.input.data());
  });
}

Contender avtx_transform(TransformBuffers& buffers, bool inverse) {
  AVTXContext* created = nullptr;
  av_tx_fn run = nullptr;
  const float scale = 1;
  if (av_tx_init(&created, &run, AV_TX_FLOAT_MDCT, inverse, buffers.size, &scale, 0) < 0) {
    throw std::runtime_error("av_tx has no MDCT of this size");
  }
  const std::shared_ptr<AVTXContext> context(created, [](AVTXContext* old) { av_tx_uninit(&old); });
  return contender("av_tx", [=, &buffers] {
    run(context.get(), buffers.output.data(), buffers.input.data(), sizeof(float));
  });
}

Contender fftw_contender(std::string name, fftwf_plan created) {
  const std::shared_ptr<fftwf_plan_s> plan(created, fftwf_destroy_plan);
  return contender(std::move(name), [plan] { fftwf_execute(plan.get()); });
}

/// Lapwing, its peers, and last the floor.
std::vector<Contender> transform_contenders(TransformBuffers& buffers, bool inverse) {
  const int size = buffers.size;
  float* input = buffers.input.data();
  float* output = buffers.output.data();
  std::vector contenders{lapwing_transform(buffers, inverse), avtx_transform(buffers, inverse)};
  if (std::has_single_bit(static_cast<unsigned>(size))) {
    contenders.push_back(avfft_transform(buffers, inverse));
  }
  contenders.push_back(fftw_contender(
      "FFTW DCT-IV", fftwf_plan_r2r_1d(size, input, output, FFTW_REDFT11, FFTW_MEASURE)));
  contenders.push_back(fftw_contender(
      "floor",
      fftwf_plan_dft_1d(size / 2, reinterpret_cast<fftwf_complex*>(input),
                        reinterpret_cast<fftwf_complex*>(output), FFTW_FORWARD, FFTW_MEASURE)));
  buffers.fill();  // FFTW's planner overwrites them.
  return contenders;
}

void print_transform_row(int size, bool inverse, std::span<const Contender> contenders,
                         const std::vector<double>& seconds) {
  fmt::print("{:<8}{:>5}{:>7.2f}{:>7.2f}  ", inverse ? "inverse" : "forward", size,
             lead_over_peers(seconds, seconds.size() - 2), seconds.front() / seconds.back());
  for (std::size_t i = 0; i < seconds.size(); ++i) {
    fmt::print("{}{} {:.0f}", i == 0 ? "" : ", ", contenders[i].name, 1e9 * seconds[i]);
  }
  fmt::print("\n");
}

}  // namespace

void race_transforms() {
  fmt::print(
      "MDCT. Lead: speed over the fastest peer's. Floor: time over that of FFTW's complex FFT of "
      "M/2.\n{:<8}{:>5}{:>7}{:>7}  nanoseconds\n",
      "", "M", "lead", "floor");
  // One race of all rows, so that each has rounds over the same long stretch of the machine's load.
  struct Row {
    bool inverse;
    TransformBuffers buffers;
    std::size_t first = 0;
    std::size_t end = 0;
  };
  std::deque<Row> rows;
  std::vector<Contender> contenders;
  for (const bool inverse : {true, false}) {
    for (const int size : {128, 256, 480, 512, 960, 1024}) {
      Row& row = rows.emplace_back(Row{inverse, TransformBuffers(size), contenders.size()});
      std::ranges::move(transform_contenders(row.buffers, inverse), std::back_inserter(contenders));
      row.end = contenders.size();
    }
  }
  const std::vector<double> seconds = race(contenders, 201);
  for (const Row& row : rows) {
    print_transform_row(row.buffers.size, row.inverse, std::span(contenders).subspan(row.first),
                        {seconds.data() + row.first, seconds.data() + row.end});
  }
}

}  // namespace lapwing::bench
