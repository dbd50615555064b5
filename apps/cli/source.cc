#include "apps/cli/source.h"

#include <array>

#include "apps/cli/console.h"
#include "codec/common/channel_layout.h"
#include "codec/common/fail.h"
#include "codec/files/wording.h"

namespace lapwing::cli {

void SourceOptions::declare(Options& options) {
  constexpr std::array<std::string_view, 3> kDownmixNames = {"none", "stereo", "mono"};
  options.choice("--downmix LAYOUT", decoder.downmix, kDownmixNames, "Mix the channels down");
  options.flag("--strict", decoder.strict, "Fail on damaged input instead of concealing it");
  options.flag("--no-tags", no_tags, "Leave out the input's tags and cover art");
}

Source::Source(const Job& job, InputFile input, const SourceOptions& options,
               std::optional<AudioFormat> plan)
    : job_(job), downmix_(options.decoder.downmix), plan_(plan) {
  if (!options.no_tags) tags_ = read_tags(input);
  DecoderOptions decoder = options.decoder;
  decoder.threads = job.threads;
  file_ = open_audio(std::move(input), decoder);
  if (!options.no_tags) add_text_chunks(*file_, tags_);
}

AudioFormat Source::downmixed(AudioFormat format) const {
  const int most = downmix_ == Downmix::mono ? 1 : 2;
  if (downmix_ != Downmix::none && format.channels > most) {
    format.channels = most;
    format.channel_mask = default_channel_mask(most);
  }
  return format;
}

void Source::convert_to(const AudioFormat& target, const OutputFile& output) {
  can_repeat_ = file_->repeatable() && output.is_draft();
  target_ = target;
  uniform_ = std::make_unique<UniformReader>(*file_, target);
}

std::optional<AudioFormat> Source::wider_plan() const {
  if (!changed_and_can_repeat()) return {};
  const AudioFormat wider = widened(planned_format(), uniform_->widest());
  return wider != planned_format() ? std::optional(wider) : std::nullopt;
}

std::optional<AudioChunk> Source::read() {
  auto chunk = uniform_->read();
  if (wider_plan()) return {};
  if (chunk) job_.show_progress(*file_, static_cast<double>(chunk->position) / target_.sample_rate);
  return chunk;
}

void Source::report() const {
  for (const std::string& notice : file_->notices()) notify(notice);
  for (const std::string& warning : file_->warnings()) warn(warning);
  if (!tags_.fault.empty()) warn("tags are left out: " + tags_.fault);
  if (!uniform_->source_changed()) return;
  const std::string change = concat("the stream changes its format partway; all of it is given as ",
                                    rate_and_layout(target_));
  const AudioFormat needed = widened(target_, downmixed(uniform_->widest()));
  if (needed.channels > target_.channels) {
    warn(change + ", which loses channels; convert from a file to a file to keep them");
  } else {
    notify(change);
  }
}

void Source::warn(const std::string& message) const {
  report_warning(concat(file_->name(), ": ", message));
}

void Source::notify(const std::string& message) const {
  report_notice(concat(file_->name(), ": ", message));
}

}  // namespace lapwing::cli
