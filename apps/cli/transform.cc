// lapwing transform: audio to a bank's coefficients in a .npy file and back, and conversions
// between such files.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <limits>

#include "apps/cli/command.h"
#include "apps/cli/console.h"
#include "apps/cli/transform_banks.h"
#include "codec/common/fail.h"
#include "codec/files/audio_reader.h"
#include "codec/files/file_error.h"
#include "codec/files/npy.h"
#include "codec/files/wav_writer.h"
#include "lapwing/conversions.h"

namespace lapwing::cli {
namespace {

enum class Conversion { mdct_to_mdst, long_to_short, short_to_long };
constexpr std::array<std::string_view, 3> kConversionNames = {"mdct-to-mdst", "long-to-short",
                                                              "short-to-long"};

constexpr int kLargestBankSize = 1 << 20;
constexpr int kHighestTransformRate = 768000;
constexpr int kAssumedTransformRate = 44100;
constexpr std::size_t kMostTransformChannels = 1024;

/// What the array's shape does not tell about the audio. It travels as a comment in the .npy
/// header, which NumPy skips when it loads and so drops when it saves.
struct SourceAudio {
  std::optional<std::int64_t> rate{};
  std::optional<std::int64_t> length{};
  std::optional<std::int64_t> channel_mask{};

  static SourceAudio of(const Audio& audio) {
    return {audio.format.sample_rate, audio.length(), audio.format.channel_mask};
  }

  static SourceAudio in(std::string_view comment) {
    const auto field = [comment](std::string_view key, std::int64_t lowest, std::int64_t highest) {
      const std::size_t at = comment.find(key);
      std::int64_t value = -1;
      if (at != std::string_view::npos) {
        std::from_chars(comment.data() + at + key.size(), comment.data() + comment.size(), value);
      }
      return value >= lowest && value <= highest ? std::optional(value) : std::nullopt;
    };
    return {field("rate=", 1, std::numeric_limits<int>::max()),
            field("length=", 0, std::numeric_limits<std::int64_t>::max()),
            field("mask=", 0, std::numeric_limits<std::uint32_t>::max())};
  }

  std::string comment() const {
    return concat("rate=", rate.value_or(0), " length=", length.value_or(0),
                  " mask=", channel_mask.value_or(0));
  }
};

/// An array of the shape (channels, frames, width).
struct Coefficients {
  explicit Coefficients(const std::string& path) : array(read_npy(path)) {
    about_file(path, [this] {
      if (array.shape.size() != 3) {
        fail_malformed("the array has ", array.shape.size(),
                       " dimensions, but needs three: channels, frames and coefficients");
      }
      if (channels() == 0 || channels() > kMostTransformChannels || array.shape[2] == 0 ||
          array.shape[2] > 2 * std::size_t{kLargestBankSize}) {
        fail_malformed("the array has ", channels(), " channels and ", array.shape[2],
                       " coefficients in a frame");
      }
      for (std::size_t i = 0; i < array.values.size(); ++i) {
        if (std::isfinite(array.values[i])) continue;
        fail_malformed("the value at [", i / width() / frames(), ", ", i / width() % frames(), ", ",
                       i % width(), "] is not finite");
      }
    });
  }

  std::size_t channels() const { return array.shape[0]; }
  std::size_t frames() const { return array.shape[1]; }
  int width() const { return static_cast<int>(array.shape[2]); }
  std::span<const double> frame(std::size_t channel, std::size_t t) const {
    return std::span(array.values).subspan((channel * frames() + t) * width(), width());
  }

  NpyArray array;
};

/// The items of a list with commas between them.
std::vector<std::string> comma_separated(const std::string& list) {
  std::vector<std::string> items(1);
  for (const char letter : list) {
    if (letter == ',') {
      items.emplace_back();
    } else {
      items.back() += letter;
    }
  }
  return items;
}

class Transform : public Command {
 public:
  void declare(Options& options) override {
    options.argument("IN", input_, "Audio, or with --inverse or --convert a .npy file");
    options.argument("OUT", output_, "A .npy file, or with --inverse a WAV file");
    options.choice("--bank NAME", bank_index_, bank_names(), "The filter bank (default mdct)");
    options.number("--size M", choice_.size, 2, kLargestBankSize,
                   "New samples in each frame (default 1024, or the standard's)");
    options.custom(
        "--window NAME,...", [this](const std::string& list) { take_windows(list); },
        "sine, kbd:ALPHA, vorbis, landau:BETA, rectangular, low-overlap:SAMPLES, elt, "
        "biorthogonal:ALPHA:BETA, hann, hamming or a .npy file; frames take turns");
    options.text("--synthesis-window NAME", choice_.synthesis_window,
                 "For --inverse, instead of the one that undoes --window");
    options.custom(
        "--blocks N,...", [this](const std::string& list) { take_blocks(list); },
        "Split the frames in turn into this many short blocks");
    options.flag("--inverse", inverse_, "Turn coefficients back into audio");
    options.text("--like FILE", like_, "For --inverse: take the rate and length from this audio");
    options.number("--rate HZ", rate_, 1, kHighestTransformRate, "For --inverse: the sample rate");
    options.number("--length SAMPLES", length_, 0, std::numeric_limits<std::int64_t>::max(),
                   "For --inverse: the length");
    options.choice("--sample-format FORMAT", sample_format_, std::span(kSampleFormatNames).first(4),
                   "For --inverse (default f32)");
    options.choice("--convert KIND", conversion_, kConversionNames,
                   "Convert an MDCT to an MDST, or AC-3's blocks, without going back to audio");
    options.number("--taps N", taps_, 1, kLargestBankSize,
                   "Approximate the MDST from N coefficients to either side");
    options.example("transform song.wav song.npy --bank mdct --size 1024 --window sine");
    options.example("transform edited.npy edited.wav --inverse --like song.wav");
    options.example("transform song.wav song.npy --bank aac --blocks 1,1,8 --window kbd");
  }

  ExitStatus run(const CommonOptions& common) override {
    check_usage();
    refuse_same_file(input_, output_);
    if (!like_.empty()) refuse_same_file(like_, output_);
    OutputFile file(output_, common.force);
    if (conversion_) {
      convert(*conversion_, file);
    } else if (inverse_) {
      synthesise(file);
    } else {
      analyse(file);
    }
    file.commit();
    return ExitStatus::done;
  }

 private:
  void take_windows(const std::string& list) {
    std::error_code ignored;
    const bool one_file = list.ends_with(".npy") && std::filesystem::exists(list, ignored);
    choice_.windows = one_file ? std::vector{list} : comma_separated(list);
  }

  void take_blocks(const std::string& list) {
    choice_.blocks.clear();
    for (const std::string& count : comma_separated(list)) {
      choice_.blocks.push_back(static_cast<int>(parse_integer(count, 1, kLargestBankSize / 2)));
    }
  }

  void check_usage() {
    if (bank_index_) choice_.name = bank_names()[*bank_index_];
    if (!inverse_ && (!like_.empty() || rate_ || length_ || sample_format_)) {
      fail_invalid("--like, --rate, --length and --sample-format go with --inverse");
    }
    if (taps_ && conversion_ != Conversion::mdct_to_mdst) {
      fail_invalid("--taps goes with --convert mdct-to-mdst");
    }
    if (!conversion_) return;
    const bool to_mdst = conversion_ == Conversion::mdct_to_mdst;
    const std::string_view bank = to_mdst ? "mdct" : "ac3";
    if (inverse_ || !choice_.blocks.empty() || !choice_.synthesis_window.empty() ||
        choice_.windows.size() > (to_mdst ? 1U : 0U) || (bank_index_ && choice_.name != bank)) {
      fail_invalid("this conversion takes the coefficients of --bank ", bank,
                   to_mdst ? " with one window" : "", ", and no other options about the bank");
    }
  }

  void analyse(OutputFile& file) const {
    const FrameBank fresh = make_bank(choice_, Direction::analysis);
    const Audio audio = read_whole(input_);
    const std::size_t channels = audio.format.channels, hop = fresh.hop;
    const std::size_t frames = (audio.length() + fresh.delay + hop - 1) / hop;
    file.write(npy_header<double>({channels, frames, static_cast<std::size_t>(fresh.width)},
                                  SourceAudio::of(audio).comment()));
    ProgressBar progress("Transforming");
    std::vector<double> samples(hop), row(fresh.width);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): step() changes its state.
      const FrameBank bank = fresh;
      for (std::size_t t = 0; t < frames; ++t) {
        for (std::size_t n = 0, at = t * hop; n < hop; ++n, ++at) {
          samples[n] = at < audio.length() ? audio.samples[at * channels + channel] : 0;
        }
        bank.step(t, samples, row);
        append_npy_values<double>(file, row);
        progress.show(static_cast<double>(channel * frames + t) /
                      static_cast<double>(channels * frames));
      }
    }
  }

  static Audio read_whole(const std::string& path) {
    DecoderOptions options;
    options.strict = true;  // Coefficients of concealed audio would mislead.
    return read_audio(path, options);
  }

  /// Unless the user names the size, the array's width gives it.
  FrameBank synthesis_bank(int width) const {
    BankChoice choice = choice_;
    if (!choice.size) choice.size = size_for_width(choice.name, width);
    FrameBank bank = make_bank(choice, Direction::synthesis);
    require_width(width, bank.width);
    return bank;
  }

  void require_width(int width, int expected) const {
    if (width == expected) return;
    throw FileError(input_, Error(ErrorKind::malformed,
                                  concat("its frames have ", width, " coefficients, not the ",
                                         expected, " of this bank and size")));
  }

  SourceAudio source_of(const Coefficients& coefficients) const {
    SourceAudio source = SourceAudio::in(coefficients.array.comment);
    if (!like_.empty()) {
      const Audio model = read_whole(like_);
      source = SourceAudio::of(model);
      if (model.format.channels != static_cast<int>(coefficients.channels()))
        source.channel_mask = 0;
    }
    if (rate_) source.rate = rate_;
    if (length_) source.length = length_;
    if (!source.rate) {
      report_warning(concat("the array does not tell its sample rate, so ", kAssumedTransformRate,
                            " Hz is assumed; give --rate or --like"));
    }
    return source;
  }

  void synthesise(OutputFile& file) const {
    const Coefficients coefficients(input_);
    const std::size_t channels = coefficients.channels();
    const std::vector<FrameBank> banks(channels, synthesis_bank(coefficients.width()));
    const std::int64_t hop = banks[0].hop, delay = banks[0].delay;
    const std::int64_t complete = std::max<std::int64_t>(0, hop * coefficients.frames() - delay);
    const SourceAudio source = source_of(coefficients);
    const std::int64_t end = delay + std::min(source.length.value_or(complete), complete);
    if (source.length > complete)
      report_warning(concat("the array holds only ", complete, " samples"));

    WavWriter writer(
        file,
        {static_cast<int>(source.rate.value_or(kAssumedTransformRate)), static_cast<int>(channels),
         static_cast<std::uint32_t>(source.channel_mask.value_or(0))},
        sample_format_.value_or(SampleFormat::f32));
    ProgressBar progress("Transforming");
    std::vector<double> samples(hop);
    std::vector<float> interleaved(hop * channels);
    for (std::int64_t t = 0; t * hop < end && end > delay; ++t) {
      for (std::size_t channel = 0; channel < channels; ++channel) {
        banks[channel].step(t, coefficients.frame(channel, t), samples);
        for (std::int64_t n = 0; n < hop; ++n)
          interleaved[n * channels + channel] = as_sample(samples[n], t);
      }
      const std::int64_t first = std::clamp<std::int64_t>(delay - t * hop, 0, hop);
      const std::int64_t last = std::min(end - t * hop, hop);
      writer.write(std::span(interleaved).subspan(first * channels, (last - first) * channels));
      progress.show(static_cast<double>(t * hop) / static_cast<double>(end));
    }
    writer.finish();
    if (writer.clipped() > 0) report_warning(concat(writer.clipped(), " samples were clipped"));
  }

  float as_sample(double value, std::int64_t frame) const {
    if (std::abs(value) <= std::numeric_limits<float>::max()) return static_cast<float>(value);
    throw FileError(
        input_, Error(ErrorKind::limit, concat("frame ", frame, " is too loud for a WAV file")));
  }

  MdctToMdst<double> mdst_converter(int size) const {
    if (size % 2 != 0) require_width(size, size + 1);
    const std::vector<double> window =
        make_window(choice_.windows.empty() ? "sine" : choice_.windows[0], 2 * size);
    require_width(size, static_cast<int>(window.size() / 2));
    if (!taps_) return MdctToMdst<double>(window);
    return {window, {std::min(*taps_, size - 1), std::min((*taps_ + 1) / 2, size / 2)}};
  }

  void convert(Conversion conversion, OutputFile& file) const {
    const Coefficients in(input_);
    require_width(in.width(), choice_.size.value_or(in.width()));
    std::optional<MdctToMdst<double>> to_mdst;
    if (conversion == Conversion::mdct_to_mdst) {
      to_mdst = mdst_converter(in.width());
    } else {
      require_width(in.width(), make_bank({"ac3"}, Direction::analysis).width);
    }
    const SourceAudio source = SourceAudio::in(in.array.comment);
    file.write(
        npy_header<double>(in.array.shape, source.rate && source.length ? source.comment() : ""));
    const std::vector<double> silence(in.width());
    std::vector<double> row(in.width());
    for (std::size_t channel = 0; channel < in.channels(); ++channel) {
      for (std::size_t t = 0; t < in.frames(); ++t) {
        const std::span<const double> current = in.frame(channel, t);
        std::copy(current.begin(), current.end(), row.begin());
        if (to_mdst) {
          to_mdst->convert(t > 0 ? in.frame(channel, t - 1) : silence, current,
                           t + 1 < in.frames() ? in.frame(channel, t + 1) : silence, row);
        } else if (conversion == Conversion::long_to_short) {
          Ac3BlockConversion<double>::long_to_short(row);
        } else {
          Ac3BlockConversion<double>::short_to_long(row);
        }
        append_npy_values<double>(file, row);
      }
    }
  }

  std::string input_, output_, like_;
  std::optional<std::size_t> bank_index_;
  BankChoice choice_;
  bool inverse_ = false;
  std::optional<std::int64_t> rate_, length_;
  std::optional<SampleFormat> sample_format_;
  std::optional<Conversion> conversion_;
  std::optional<int> taps_;
};

const Registered<Transform> kTransformCommand(
    "transform", "Run a filter bank over audio into a NumPy file, or back");

}  // namespace
}  // namespace lapwing::cli
