#pragma once

#include <memory>
#include <string>

#include "apps/toolkit/files/readers.h"
#include "apps/toolkit/files/xiph/link.h"

namespace lapwing::xiph {

/// Gives a file's links one after the other.
class ChainReader : public PcmReader {
 public:
  void require_integers(int bits) override;
  void add_metadata(Tags& tags) const override;

 protected:
  /// Makes a pipe seekable.
  ChainReader(InputFile input, Tolerance tolerance, std::string container);

  /// For the constructor of the derived class to call.
  void open_first_link();
  FileDescription description() override;

 private:
  /// Null at the end of the file.
  virtual std::unique_ptr<Link> next_link() = 0;

  void move_to_next_link();
  bool has_samples();
  int fill() override;
  void skip_to(std::int64_t position) override;

  std::string container_;
  LinkFacts first_;
  std::unique_ptr<Link> link_;
  LinkAudio stretch_;
  std::int64_t given_ = 0;  // Of the stretch.
};

}  // namespace lapwing::xiph
