#include <taglib/aifffile.h>
#include <taglib/apefooter.h>
#include <taglib/apetag.h>
#include <taglib/attachedpictureframe.h>
#include <taglib/flacfile.h>
#include <taglib/id3v1tag.h>
#include <taglib/id3v2header.h>
#include <taglib/id3v2tag.h>
#include <taglib/mp4file.h>
#include <taglib/opusfile.h>
#include <taglib/tpropertymap.h>
#include <taglib/vorbisfile.h>
#include <taglib/wavfile.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "codec/common/fail.h"
#include "codec/container/detect.h"
#include "codec/files/byte_order.h"
#include "codec/files/tags.h"
#include "codec/files/utf8.h"

namespace lapwing {
namespace {

constexpr std::size_t kMaxTagBytes = 64 << 20;
constexpr int kMaxTagBoxDepth = 32;
constexpr std::array kCarriedProperties = {"TITLE",       "ARTIST",     "ALBUM", "ALBUMARTIST",
                                           "TRACKNUMBER", "DISCNUMBER", "DATE",  "GENRE",
                                           "COMPOSER",    "COMMENT"};

/// Shows TagLib the first `length` bytes of a file, without moving on in it.
class TagStream final : public TagLib::IOStream {
 public:
  TagStream(InputFile& file, std::uint64_t length, std::string& fault)
      : file_(file), length_(static_cast<long>(length)), fault_(fault) {}

  TagLib::ByteVector readBlock(unsigned long count) override {
    if (position_ < 0 || position_ >= length_) return {};
    count = std::min<unsigned long>(count, length_ - position_);
    if (count > kMaxTagBytes) {
      fault_ = concat("a tag is larger than the limit of ", kMaxTagBytes >> 20, " MB");
      return {};
    }
    const std::string_view bytes = as_text(file_.peek_ahead(position_, count));
    position_ += std::ssize(bytes);
    return {bytes.data(), static_cast<unsigned>(bytes.size())};
  }

  void seek(long offset, Position origin) override {
    const long base = origin == Beginning ? 0 : origin == Current ? position_ : length_;
    if (__builtin_add_overflow(base, offset, &position_)) position_ = length_;
  }

  long tell() const override { return position_; }
  long length() override { return length_; }
  TagLib::FileName name() const override { return file_.name().c_str(); }
  bool readOnly() const override { return true; }
  bool isOpen() const override { return true; }
  void writeBlock(const TagLib::ByteVector&) override {}
  void insert(const TagLib::ByteVector&, unsigned long, unsigned long) override {}
  void removeBlock(unsigned long, unsigned long) override {}
  void truncate(long) override {}

 private:
  InputFile& file_;
  long length_;
  long position_ = 0;
  std::string& fault_;
};

/// TagLib's MPEG::File would search a whole stream of another codec for an MPEG frame.
class FileOfFrames final : public TagLib::File {
 public:
  explicit FileOfFrames(TagLib::IOStream& stream) : TagLib::File(&stream) {}

  bool has_at(long offset, const char* magic) {
    seek(offset);
    return offset >= 0 && readBlock(8).startsWith(magic);
  }

  TagLib::Tag* tag() const override { return nullptr; }
  TagLib::AudioProperties* audioProperties() const override { return nullptr; }
  bool save() override { return false; }
};

/// The first tag to have a field decides it.
void take_text(const TagLib::PropertyMap& properties, Tags& tags) {
  for (const char* key : kCarriedProperties) {
    if (!properties.contains(key) || tags.text.contains(key)) continue;
    for (const TagLib::String& value : properties[key]) {
      if (!value.isEmpty()) tags.text[key].push_back(value.to8Bit(true));
    }
  }
}

/// The front cover, or else the first picture.
void take_cover(const TagLib::ByteVector& image, bool is_front, Tags& tags) {
  if (image.isEmpty() || (!tags.cover.empty() && !is_front)) return;
  tags.cover.assign(image.data(), image.size());
  tags.cover_type = image.startsWith("\x89PNG") ? "image/png"
                    : image.startsWith("GIF8")  ? "image/gif"
                    : image.startsWith("BM")    ? "image/bmp"
                                                : "image/jpeg";
}

void take_id3v2(const TagLib::ID3v2::Tag* tag, Tags& tags) {
  using Picture = TagLib::ID3v2::AttachedPictureFrame;
  if (tag == nullptr) return;
  take_text(tag->properties(), tags);
  for (const TagLib::ID3v2::Frame* frame : tag->frameList("APIC")) {
    const auto* picture = dynamic_cast<const Picture*>(frame);
    if (picture != nullptr)
      take_cover(picture->picture(), picture->type() == Picture::FrontCover, tags);
  }
}

void take_pictures(const TagLib::List<TagLib::FLAC::Picture*>& pictures, Tags& tags) {
  for (const TagLib::FLAC::Picture* picture : pictures) {
    take_cover(picture->data(), picture->type() == TagLib::FLAC::Picture::FrontCover, tags);
  }
}

void read_flac_tags(TagStream& stream, Tags& tags) {
  TagLib::FLAC::File flac(&stream, TagLib::ID3v2::FrameFactory::instance(), false);
  if (!flac.isValid()) return;
  take_text(flac.properties(), tags);
  take_pictures(flac.pictureList(), tags);
}

template <typename OggFile>
void read_ogg_tags(TagStream& stream, Tags& tags) {
  OggFile ogg(&stream, false);
  if (!ogg.isValid() || ogg.tag() == nullptr) return;
  take_text(ogg.properties(), tags);
  take_pictures(ogg.tag()->pictureList(), tags);
}

void read_tags_around_frames(TagStream& stream, bool has_end, Tags& tags) {
  FileOfFrames file(stream);
  long start = 0;
  for (int count = 0; count < 8 && file.has_at(start, "ID3"); ++count) {
    const TagLib::ID3v2::Tag tag(&file, start);
    take_id3v2(&tag, tags);
    start += tag.header()->completeTagSize();
  }
  if (!has_end) return;
  if (file.has_at(start, "fLaC")) return read_flac_tags(stream, tags);
  const long id3v1 = stream.length() - 128;
  const bool has_id3v1 = file.has_at(id3v1, "TAG");
  const long ape = (has_id3v1 ? id3v1 : stream.length()) - TagLib::APE::Footer::size();
  if (file.has_at(ape, "APETAGEX")) {
    const TagLib::APE::Tag tag(&file, ape);
    take_text(tag.properties(), tags);
    if (const auto item = tag.itemListMap().find("COVER ART (FRONT)");
        item != tag.itemListMap().end()) {
      const TagLib::ByteVector name_and_image = item->second.binaryData();
      take_cover(name_and_image.mid(name_and_image.find('\0') + 1), false, tags);
    }
  }
  if (has_id3v1) take_text(TagLib::ID3v1::Tag(&file, id3v1).properties(), tags);
}

/// TagLib follows boxes to any depth, until the stack overflows.
bool boxes_nest_too_deep(InputFile& file) {
  constexpr std::array<std::string_view, 11> kHolders = {
      "moov", "udta", "mdia", "meta", "ilst", "stbl", "minf", "moof", "traf", "trak", "stsd"};
  std::vector<std::uint64_t> ends;
  for (std::uint64_t at = 0; ends.size() <= kMaxTagBoxDepth;) {
    const Bytes box = file.peek_ahead(at, 16);
    if (box.size() < 16) return false;
    const std::string_view type = as_text(box.subspan(4, 4));
    const bool is_long = big_endian(box, 0, 4) == 1;
    const std::uint64_t size = is_long ? big_endian(box, 8, 8) : big_endian(box, 0, 4);
    if (size < 8 || size > file.size().value_or(0)) return false;
    while (!ends.empty() && at >= ends.back()) ends.pop_back();
    if (std::find(kHolders.begin(), kHolders.end(), type) == kHolders.end()) {
      at += size;
      continue;
    }
    ends.push_back(at + size);
    const bool has_version = type == "meta" && !is_printable(box.subspan(12));
    at += (is_long ? 16 : 8) + (type == "stsd" ? 8 : has_version ? 4 : 0);
  }
  return true;
}

void read_mp4_tags(InputFile& file, TagStream& stream, Tags& tags) {
  if (boxes_nest_too_deep(file)) {
    tags.fault = concat("boxes nest deeper than the limit of ", kMaxTagBoxDepth);
    return;
  }
  const TagLib::MP4::File mp4(&stream, false);
  if (!mp4.isValid() || mp4.tag() == nullptr) return;
  take_text(mp4.properties(), tags);
  for (const auto& art : mp4.tag()->item("covr").toCoverArtList())
    take_cover(art.data(), false, tags);
}

bool is_little_endian_wav(std::string_view start) {
  return start.starts_with("RIFF") || start.starts_with("RF64") || start.starts_with("BW64");
}

/// An INFO list does not name its encoding, and TagLib would drop text that is not UTF-8.
void use_latin1_fallback() {
  struct Handler : TagLib::RIFF::Info::StringHandler {
    Handler() { TagLib::RIFF::Info::Tag::setStringHandler(this); }
    TagLib::String parse(const TagLib::ByteVector& bytes) const override {
      return {as_utf8({bytes.data(), bytes.size()}), TagLib::String::UTF8};
    }
  };
  static const Handler handler;
}

/// How much of a pipe to look at.
std::uint64_t tagged_head_size(InputFile& file, std::string_view start) {
  if (is_little_endian_wav(start)) return file.peek(kProbeBytes).size();
  if (!start.starts_with("ID3") || start.size() < TagLib::ID3v2::Header::size()) return 0;
  const std::string_view header = start.substr(0, TagLib::ID3v2::Header::size());
  return TagLib::ID3v2::Header({header.data(), static_cast<unsigned>(header.size())})
      .completeTagSize();
}

}  // namespace

Tags read_tags(InputFile& file) {
  const std::string start(as_text(file.peek(36)));
  const auto has = [&start](std::size_t offset, std::string_view magic) {
    return has_text(as_bytes(start), offset, magic);
  };
  if (has(0, "fLaC") || has(0, "FORM") || has(0, "OggS") || has(4, "ftyp")) file.make_seekable();

  Tags tags;
  const std::optional<std::uint64_t> size = file.size();
  TagStream stream(file, size ? *size : tagged_head_size(file, start), tags.fault);
  if (is_little_endian_wav(start)) {
    use_latin1_fallback();
    const TagLib::RIFF::WAV::File wav(&stream, false);
    take_id3v2(wav.ID3v2Tag(), tags);
    if (wav.InfoTag() != nullptr) take_text(wav.InfoTag()->properties(), tags);
  } else if (has(0, "FORM")) {
    take_id3v2(TagLib::RIFF::AIFF::File(&stream, false).tag(), tags);
  } else if (has(0, "OggS") && has(28, "OpusHead")) {
    read_ogg_tags<TagLib::Ogg::Opus::File>(stream, tags);
  } else if (has(0, "OggS")) {
    read_ogg_tags<TagLib::Ogg::Vorbis::File>(stream, tags);
  } else if (has(4, "ftyp") || has(4, "moov")) {
    read_mp4_tags(file, stream, tags);
  } else {
    read_tags_around_frames(stream, size.has_value(), tags);
  }
  return tags;
}

}  // namespace lapwing
