#include "apps/cli/batch.h"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <map>
#include <set>
#include <system_error>

#include "apps/cli/console.h"
#include "codec/common/fail.h"
#include "codec/common/thread_pool.h"
#include "codec/files/file_error.h"
#include "codec/files/output_file.h"
#include "codec/files/wording.h"

namespace lapwing::cli {
namespace {

std::filesystem::path resolved(const std::string& path) {
  std::error_code ignored;
  const auto real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  return real.empty() ? std::filesystem::path(path) : real;
}

/// For each job, why it must not run; empty if it may.
std::vector<std::string> find_clashes(const std::vector<Job>& jobs) {
  std::set<std::filesystem::path> inputs;
  for (const Job& job : jobs) inputs.insert(resolved(job.input));
  std::map<std::filesystem::path, std::string> sources;
  std::vector<std::string> clashes;
  for (const Job& job : jobs) {
    const auto [first, is_new] = sources.emplace(resolved(job.output), job.input);
    clashes.push_back(
        inputs.contains(first->first) ? concat("its output would replace the input ", job.output)
        : is_new                      ? ""
                 : concat(job.output, " is the output of ", first->second, "; rename one of them"));
  }
  return clashes;
}

ExitStatus run_job(const Job& job, const std::string& clash,
                   const std::function<void(const Job&)>& convert) {
  try {
    about_file(job.input == "-" ? "standard input" : job.input, [&] {
      if (!clash.empty()) fail(ErrorKind::io, clash);
      refuse_same_file(job.input, job.output);
      try {
        convert(job);
      } catch (const std::filesystem::filesystem_error& error) {
        fail(ErrorKind::io, error.path1().string(), ": ", error.code().message());
      }
    });
    return ExitStatus::done;
  } catch (const Error& error) {
    report_error(error.what());
    return exit_status_of(error);
  }
}

}  // namespace

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string().erase(0, 1));
}

void Batch::declare(Options& options) {
  options.arguments("FILES", files_,
                    "IN OUT, where - is standard input or output; with --output-dir, all inputs");
  options.text("--output-dir DIR", folder_, "Convert many files, in parallel, into this folder");
}

std::optional<std::string> Batch::single_output() const {
  if (folder_) {
    if (files_.empty()) fail_invalid("--output-dir needs input files");
    if (std::find(files_.begin(), files_.end(), "-") != files_.end()) {
      fail_invalid("--output-dir names each output after its input, so it cannot take -");
    }
    return {};
  }
  if (files_.size() < 2) fail_invalid("give an input and an output: IN OUT");
  if (files_.size() > 2) fail_invalid("give IN OUT, or use --output-dir DIR for several inputs");
  return files_[1];
}

std::vector<Job> Batch::plan(std::string_view extension) const {
  if (!folder_) return {{files_[0], files_[1]}};
  std::error_code error;
  std::filesystem::create_directories(*folder_, error);
  if (error) fail(ErrorKind::io, *folder_, ": cannot create the folder: ", error.message());
  std::vector<Job> jobs;
  for (const std::string& file : files_) {
    const std::string name = concat(std::filesystem::path(file).stem().string(), ".", extension);
    jobs.push_back({file, std::filesystem::path(*folder_) / name});
  }
  return jobs;
}

ExitStatus Batch::run(std::string_view extension, const CommonOptions& common,
                      const std::function<void(const Job&)>& convert) const {
  std::vector<Job> jobs = plan(extension);
  const auto count = static_cast<int>(jobs.size());
  const std::vector<std::string> clashes =
      folder_ ? find_clashes(jobs) : std::vector<std::string>(1);
  ProgressBar bar(folder_ ? counted(count, "file") : jobs[0].input);
  std::atomic<double> files_done = 0;
  std::vector<ExitStatus> statuses(count);

  // With under two threads to a file, those that find no file left help with the last ones.
  const bool lends = common.threads > 1 && common.threads < 2 * count;
  ThreadPool pool(lends ? common.threads : std::min(common.threads, count));
  pool.run(count, [&](int index) {
    std::optional<ThreadPool::Loan> loan;
    if (lends) loan.emplace(pool);
    double shown = 0;
    const auto show = [&](double share) {
      bar.show((files_done += share - shown) / count);
      shown = share;
    };
    Job& job = jobs[index];
    job.force = common.force;
    job.threads = lends ? 2 : std::max(common.threads / count, 1);
    job.show_progress = [&](const AudioReader& reader, double seconds) {
      const std::optional<double> share = reader.progress();
      share ? show(*share) : bar.show_seconds(seconds);
    };
    statuses[index] = run_job(job, clashes[index], convert);
    if (folder_) show(1);
  });

  if (!folder_) return statuses[0];
  const auto failed = count - std::count(statuses.begin(), statuses.end(), ExitStatus::done);
  if (failed > 0) report_error(concat(failed, " of ", counted(count, "file"), " failed"));
  return failed > 0 ? ExitStatus::failed : ExitStatus::done;
}

}  // namespace lapwing::cli
