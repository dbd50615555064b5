#include "apps/cli/transform_banks.h"

#include <algorithm>
#include <array>

#include "apps/cli/console.h"
#include "codec/common/fail.h"
#include "lapwing/aac_filterbank.h"
#include "lapwing/ac3_filterbank.h"
#include "lapwing/lapped.h"
#include "lapwing/mpeg_filterbank.h"
#include "lapwing/sbr_filterbank.h"
#include "lapwing/windows.h"

namespace lapwing::cli {
namespace {

using FrameIn = std::span<const double>;
using FrameOut = std::span<double>;

constexpr int kUsualLappedSize = 1024;
/// What a window from a table of floats may miss the reconstruction conditions by.
constexpr double kTolerableDefect = 1e-6;

/// `analyse` and `synthesise` take the bank's object, the frame's number, its input and its output.
template <typename Analysis, typename Synthesis, typename Analyse, typename Synthesise>
FrameBank frame_bank(Direction direction, int hop, int width, Analysis analysis,
                     Synthesis synthesis, const Analyse& analyse, const Synthesise& synthesise) {
  FrameBank bank{hop, width, analysis.delay(), {}};
  if (direction == Direction::analysis) {
    bank.step = [=](std::size_t t, FrameIn in, FrameOut out) mutable {
      analyse(analysis, t, in, out);
    };
  } else {
    bank.step = [=](std::size_t t, FrameIn in, FrameOut out) mutable {
      synthesise(synthesis, t, in, out);
    };
  }
  return bank;
}

/// For a bank that treats every frame alike.
template <typename Analysis, typename Synthesis>
FrameBank steady_bank(Direction direction, int hop, int width, Analysis analysis,
                      Synthesis synthesis) {
  return frame_bank(
      direction, hop, width, std::move(analysis), std::move(synthesis),
      [](Analysis& bank, std::size_t, FrameIn in, FrameOut out) { bank.analyse(in, out); },
      [](Synthesis& bank, std::size_t, FrameIn in, FrameOut out) { bank.synthesise(in, out); });
}

/// For a bank that is told each frame's block type.
template <typename Analysis, typename Synthesis, typename TypeOf>
FrameBank typed_bank(Direction direction, int size, Analysis analysis, Synthesis synthesis,
                     const TypeOf& type_of) {
  return frame_bank(
      direction, size, size, std::move(analysis), std::move(synthesis),
      [=](Analysis& bank, std::size_t t, FrameIn in, FrameOut out) {
        bank.analyse(in, type_of(t), out);
      },
      [=](Synthesis& bank, std::size_t t, FrameIn in, FrameOut out) {
        bank.synthesise(in, type_of(t), out);
      });
}

template <typename Item>
Item item_for_frame(const std::vector<Item>& pattern, std::size_t frame, const Item& usual) {
  return pattern.empty() ? usual : pattern[frame % pattern.size()];
}

// Lapped transforms

/// The window that undoes `window`, or with a warning the window itself if none is known to.
std::vector<double> undoing_window(const std::vector<double>& window, int size) {
  const double defect = reconstruction_defect(window, window, size);
  if (defect > 1e-14 && std::ssize(window) == 2 * size) return dual_window(window);
  if (defect > kTolerableDefect) {
    report_warning("this window does not undo itself; name one that does with --synthesis-window");
  }
  return window;
}

FrameBank plain_lapped_bank(LappedBank bank, const BankChoice& choice, Direction direction) {
  const LappedAnalysis<double> analysis(bank);
  if (direction == Direction::synthesis && choice.synthesis_window.empty()) {
    bank.window = undoing_window(bank.window, bank.size);
  } else if (!choice.synthesis_window.empty()) {
    const std::vector<double> window = make_window(choice.synthesis_window, 2 * bank.size);
    const double defect = reconstruction_defect(bank.window, window, bank.size);
    if (defect > kTolerableDefect) {
      report_warning(concat("the two windows miss the reconstruction conditions by ",
                            static_cast<float>(defect)));
    }
    bank.window = window;
  }
  const int width = bank.kind == LappedKind::mclt ? 2 * bank.size : bank.size;
  return steady_bank(direction, bank.size, width, analysis, LappedSynthesis<double>(bank));
}

/// `window_of` gives the window of one of the `shapes` for a block size.
FrameBank switched_bank(int size, std::size_t shapes, const std::vector<int>& blocks,
                        Direction direction,
                        const std::function<std::vector<double>(std::size_t, int)>& window_of) {
  std::vector<int> splits = {1};  // Whole frames set the delay, whether they occur or not.
  for (const int count : blocks) {
    if (size % (2 * count) != 0) {
      fail_invalid(size, " coefficients cannot be split into ", count, " blocks of even size");
    }
    if (std::find(splits.begin(), splits.end(), count) == splits.end()) splits.push_back(count);
  }
  std::vector<std::vector<double>> windows;
  for (const int count : splits) {
    for (std::size_t shape = 0; shape < shapes; ++shape) {
      const std::vector<double> window = window_of(shape, size / count);
      if (std::ssize(window) != 2 * size / count) {
        fail_invalid("switching needs a window of ", 2 * size / count, " samples, not ",
                     window.size());
      }
      windows.push_back(direction == Direction::analysis ? window
                                                         : undoing_window(window, size / count));
    }
  }
  const auto window_in = [=](std::size_t t) {
    const auto split = std::find(splits.begin(), splits.end(), item_for_frame(blocks, t, 1));
    return static_cast<int>((split - splits.begin()) * shapes + t % shapes);
  };
  return frame_bank(
      direction, size, size, SwitchedMdctAnalysis<double>(windows),
      SwitchedMdctSynthesis<double>(windows),
      [=](SwitchedMdctAnalysis<double>& bank, std::size_t t, FrameIn in, FrameOut out) {
        const int step = size / item_for_frame(blocks, t, 1);
        for (int at = 0; at < size; at += step) {
          const int next = window_in(at + step < size ? t : t + 1);
          bank.analyse(in.subspan(at, step), window_in(t), next, out.subspan(at, step));
        }
      },
      [=](SwitchedMdctSynthesis<double>& bank, std::size_t t, FrameIn in, FrameOut out) {
        const int step = size / item_for_frame(blocks, t, 1);
        for (int at = 0; at < size; at += step) {
          bank.synthesise(in.subspan(at, step), window_in(t), out.subspan(at, step));
        }
      });
}

bool switches(const BankChoice& choice, LappedKind kind) {
  if (choice.blocks.empty() && choice.windows.size() < 2) return false;
  if (kind != LappedKind::mdct || !choice.synthesis_window.empty()) {
    fail_invalid(
        "only an oddly stacked MDCT without --synthesis-window switches blocks or windows");
  }
  return true;
}

template <LappedKind kKind>
FrameBank lapped_bank(const BankChoice& choice, Direction direction) {
  const int size = choice.size.value_or(kUsualLappedSize);
  if (size % 2 != 0) fail_invalid("--size must be even for ", choice.name, ", not ", size);
  const std::string usual = choice.name == "elt" ? "elt" : "sine";
  const auto window_of = [&](std::size_t shape, int block_size) {
    return make_window(item_for_frame(choice.windows, shape, usual), 2 * block_size);
  };
  if (switches(choice, kKind)) {
    const std::size_t shapes = std::max<std::size_t>(1, choice.windows.size());
    return switched_bank(size, shapes, choice.blocks, direction, window_of);
  }
  return plain_lapped_bank({kKind, size, window_of(0, size)}, choice, direction);
}

FrameBank codec_preset_bank(const BankChoice& choice, Direction direction) {
  if (!choice.windows.empty() || !choice.synthesis_window.empty()) {
    fail_invalid(choice.name, " has its own window; use --bank mdct to choose one");
  }
  const LappedBank bank = preset_bank(choice.name, choice.size.value_or(0));
  if (!switches(choice, bank.kind)) return plain_lapped_bank(bank, choice, direction);
  return switched_bank(bank.size, 1, choice.blocks, direction, [&](std::size_t, int block_size) {
    return preset_bank(choice.name, block_size).window;
  });
}

// The standards' front ends

/// What a standard allows, each list with its usual value first.
struct Allowed {
  std::vector<int> sizes;
  std::vector<std::string> windows{};
  std::vector<int> blocks{1};
};

/// Checks the choice, and gives its size.
int allowed_size(const BankChoice& choice, const Allowed& allowed) {
  const auto require = [&choice](const char* option, const auto& values, const auto& value) {
    if (std::find(values.begin(), values.end(), value) != values.end()) return;
    if (values.empty()) fail_invalid(choice.name, " takes no ", option);
    fail_invalid(choice.name, " takes ", option, " ", alternatives(values), ", not ", value);
  };
  if (!choice.synthesis_window.empty()) fail_invalid(choice.name, " takes no --synthesis-window");
  for (const std::string& window : choice.windows) require("--window", allowed.windows, window);
  for (const int count : choice.blocks) require("--blocks", allowed.blocks, count);
  const int size = choice.size.value_or(allowed.sizes.front());
  require("--size", allowed.sizes, size);
  return size;
}

/// The standards of MP3 and AAC both number these long, start, short, stop.
template <typename Type>
std::vector<Type> with_transitions(const std::vector<int>& blocks) {
  std::vector<Type> types;
  for (std::size_t t = 0; t < blocks.size(); ++t) {
    const bool after_short = item_for_frame(blocks, t + blocks.size() - 1, 1) > 1;
    const bool before_short = item_for_frame(blocks, t + 1, 1) > 1;
    if (blocks[t] == 1 && after_short && before_short) {
      fail_invalid("--blocks needs two long frames between short ones, to stop and to start");
    }
    types.push_back(static_cast<Type>(blocks[t] > 1 ? 2 : before_short ? 1 : after_short ? 3 : 0));
  }
  return types;
}

FrameBank mpeg_bank(const BankChoice& choice, Direction direction) {
  const int size = allowed_size(choice, {{kMpegSubbands}});
  return steady_bank(direction, size, size, MpegAnalysis<double>(), MpegSynthesis<double>());
}

FrameBank mp3_bank(const BankChoice& choice, Direction direction) {
  const int size = allowed_size(choice, {{kMp3GranuleSize}, {"sine"}, {1, 3}});
  const auto types = with_transitions<Mp3BlockType>(choice.blocks);
  return typed_bank(
      direction, size, Mp3Analysis<double>(), Mp3Synthesis<double>(),
      [=](std::size_t t) { return Mp3Block{item_for_frame(types, t, Mp3BlockType::normal)}; });
}

FrameBank aac_bank(const BankChoice& choice, Direction direction) {
  const int size =
      allowed_size(choice, choice.name == "aac" ? Allowed{{1024, 960}, {"sine", "kbd"}, {1, 8}}
                                                : Allowed{{512, 480}, {"sine", "low-overlap"}});
  const auto sequences = with_transitions<AacWindowSequence>(choice.blocks);
  const auto window_in = [sequences, shapes = choice.windows](std::size_t t) {
    const bool sine = item_for_frame<std::string>(shapes, t, "sine") == "sine";
    return AacWindow{item_for_frame(sequences, t, AacWindowSequence::only_long),
                     sine ? AacWindowShape::sine : AacWindowShape::kbd};
  };
  return typed_bank(direction, size, AacAnalysis<double>(size), AacSynthesis<double>(size),
                    window_in);
}

FrameBank eld_bank(const BankChoice& choice, Direction direction) {
  const int size = allowed_size(choice, {{512, 480}});
  return steady_bank(direction, size, size, EldAnalysis<double>(size), EldSynthesis<double>(size));
}

FrameBank ac3_bank(const BankChoice& choice, Direction direction) {
  const int size = allowed_size(choice, {{kAc3BlockSize}, {"kbd"}, {1, 2}});
  return typed_bank(direction, size, Ac3Analysis<double>(), Ac3Synthesis<double>(),
                    [blocks = choice.blocks](std::size_t t) {
                      return item_for_frame(blocks, t, 1) == 1 ? Ac3BlockType::one_long
                                                               : Ac3BlockType::two_short;
                    });
}

FrameBank aht_bank(const BankChoice& choice, Direction direction) {
  constexpr int kSize = kAhtBlocks * kAc3BlockSize;
  allowed_size(choice, {{kSize}, {"kbd"}});
  return frame_bank(
      direction, kSize, kSize, Ac3Analysis<double>(), Ac3Synthesis<double>(),
      [](Ac3Analysis<double>& bank, std::size_t, FrameIn in, FrameOut out) {
        for (int at = 0; at < kSize; at += kAc3BlockSize) {
          bank.analyse(in.subspan(at, kAc3BlockSize), Ac3BlockType::one_long,
                       out.subspan(at, kAc3BlockSize));
        }
        Aht<double>::forward(out);
      },
      [](Ac3Synthesis<double>& bank, std::size_t, FrameIn in, FrameOut out) {
        std::array<double, kSize> blocks;
        std::copy(in.begin(), in.end(), blocks.begin());
        Aht<double>::inverse(blocks);
        for (int at = 0; at < kSize; at += kAc3BlockSize) {
          bank.synthesise(FrameIn(blocks).subspan(at, kAc3BlockSize), Ac3BlockType::one_long,
                          out.subspan(at, kAc3BlockSize));
        }
      });
}

/// A time slot's real parts, followed by its imaginary parts if it has any.
template <typename T>
SubbandRows<T> slot_row(std::span<T> values, int bands) {
  return {values.data(), std::ssize(values) > bands ? values.data() + bands : nullptr, bands};
}

template <QmfKind kKind, bool kLowDelay>
FrameBank qmf_bank(const BankChoice& choice, Direction direction) {
  const int bands =
      allowed_size(choice, kKind == QmfKind::encoder ? Allowed{{64}} : Allowed{{64, 32}});
  if (kKind == QmfKind::encoder && direction == Direction::synthesis) {
    fail_invalid("no synthesis bank undoes ", choice.name, "; use qmf for a round trip");
  }
  const QmfKind synthesis_kind = kKind == QmfKind::encoder ? QmfKind::high_quality : kKind;
  return frame_bank(
      direction, bands, kKind == QmfKind::low_power ? bands : 2 * bands,
      QmfAnalysis<double>({bands, kKind, kLowDelay}),
      QmfSynthesis<double>({bands, synthesis_kind, kLowDelay}),
      [=](QmfAnalysis<double>& bank, std::size_t, FrameIn in, FrameOut out) {
        bank.analyse(in, slot_row(out, bands));
      },
      [=](QmfSynthesis<double>& bank, std::size_t, FrameIn in, FrameOut out) {
        bank.synthesise(slot_row(in, bands), out);
      });
}

template <PsResolution kResolution>
FrameBank ps_bank(const BankChoice& choice, Direction direction) {
  constexpr int kQmf = 64;
  constexpr int kHybrid =
      kQmf - ps_split_qmf_bands(kResolution) + ps_split_hybrid_bands(kResolution);
  allowed_size(choice, {{kQmf}});
  struct Analysis {
    QmfAnalysis<double> qmf{QmfBank{}};
    PsHybridAnalysis<double> hybrid;
    int delay() const { return qmf.delay() + kQmf * PsHybridAnalysis<double>::delay(); }
  };
  return frame_bank(
      direction, kQmf, 2 * kHybrid, Analysis(), QmfSynthesis<double>(QmfBank{}),
      [](Analysis& bank, std::size_t, FrameIn in, FrameOut out) {
        std::array<double, 2 * kQmf> slot;
        bank.qmf.analyse(in, slot_row<double>(slot, kQmf));
        bank.hybrid.analyse(slot_row<double>(slot, kQmf), 1, kResolution, slot_row(out, kHybrid));
      },
      [](QmfSynthesis<double>& bank, std::size_t, FrameIn in, FrameOut out) {
        std::array<double, 2 * kQmf> slot;
        PsHybridSynthesis<double>::synthesise(slot_row(in, kHybrid), 1, kResolution,
                                              slot_row<double>(slot, kQmf));
        bank.synthesise(slot_row<double>(slot, kQmf), out);
      });
}

struct NamedBank {
  std::string_view name;
  FrameBank (*make)(const BankChoice&, Direction);
};

constexpr std::array<NamedBank, 20> kNamedBanks = {{
    {"mdct", lapped_bank<LappedKind::mdct>},
    {"mdst", lapped_bank<LappedKind::mdst>},
    {"evenly-stacked", lapped_bank<LappedKind::evenly_stacked>},
    {"mlt", lapped_bank<LappedKind::mdct>},
    {"elt", lapped_bank<LappedKind::mdct>},
    {"mclt", lapped_bank<LappedKind::mclt>},
    {"mpeg", mpeg_bank},
    {"mp3", mp3_bank},
    {"aac", aac_bank},
    {"aac-ld", aac_bank},
    {"aac-eld", eld_bank},
    {"ac3", ac3_bank},
    {"eac3-aht", aht_bank},
    {"qmf", qmf_bank<QmfKind::high_quality, false>},
    {"qmf-low-power", qmf_bank<QmfKind::low_power, false>},
    {"qmf-encoder", qmf_bank<QmfKind::encoder, false>},
    {"cldfb", qmf_bank<QmfKind::high_quality, true>},
    {"cldfb-low-power", qmf_bank<QmfKind::low_power, true>},
    {"ps20", ps_bank<PsResolution::bands_20>},
    {"ps34", ps_bank<PsResolution::bands_34>},
}};

}  // namespace

std::span<const std::string_view> bank_names() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all;
    all.reserve(kNamedBanks.size() + preset_names().size());
    for (const NamedBank& bank : kNamedBanks) all.push_back(bank.name);
    all.insert(all.end(), preset_names().begin(), preset_names().end());
    return all;
  }();
  return names;
}

std::optional<int> size_for_width(const std::string& bank, int width) {
  for (const int size : {width, width / 2}) {  // Real, or complex.
    try {
      if (make_bank({bank, size}, Direction::analysis).width == width) return size;
    } catch (const Error&) {
      continue;  // The bank has no such size.
    }
  }
  return std::nullopt;
}

FrameBank make_bank(const BankChoice& choice, Direction direction) {
  for (const NamedBank& bank : kNamedBanks) {
    if (bank.name == choice.name) return bank.make(choice, direction);
  }
  return codec_preset_bank(choice, direction);
}

}  // namespace lapwing::cli
