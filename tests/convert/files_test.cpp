// The public `convert`: streams as inputs, and what happens when the disk, the budget or the user stops it.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <future>

#include "convert/contents.hpp"
#include "ingest/sort/run_merger.hpp"
#include "matchstream/matchstream.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

Contents converted(const Input& input, const std::filesystem::path& output, Order order = Order::sorted) {
  convert(input, output, {.order = order, .overwrite = true, .resources = {.memory = kTinyBudget}});
  return contents_of(File::open(output));
}

/// More edges than the tiny budget holds. `at_end` runs when all but the sorting is done.
Input spilling_feed(const std::function<void()>& at_end = [] {}) {
  return EdgeFeed([at_end, ids = std::vector<std::int64_t>(4096), chunks = 0]() mutable -> std::optional<EdgeChunk> {
    if (++chunks > 200) {
      at_end();
      return {};
    }
    for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = static_cast<std::int64_t>(chunks * ids.size() + i) % 99991;
    return EdgeChunk{.u = std::span(ids).first(3000), .v = std::span(ids).subspan(chunks, 3000)};
  });
}

ConvertOptions tiny_options(const std::filesystem::path& tmp_dir) {
  return {.overwrite = true, .resources = {.memory = kTinyBudget, .tmp_dir = tmp_dir}};
}

/// While it lives, writes past `bytes` fail, as they do for the command, which ignores SIGXFSZ.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &old_);
    const rlimit lowered{bytes, old_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &lowered);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &old_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit old_{};
};

/// Puts `replacement` in the place of each scratch file that this process has open in `folder`.
void swap_scratch_files(const std::filesystem::path& folder, const char* replacement) {
  const File other(::open(replacement, O_WRONLY), replacement);
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    std::error_code gone;
    if (std::filesystem::read_symlink(entry, gone).parent_path() == folder) {
      dup2(other.descriptor(), std::stoi(entry.path().filename()));
    }
  }
}

TEST(ConvertStream, GivesTheFinalGraphOfUpdatesAndKeepsItsLabels) {
  const TempDir folder;
  const Input text(folder.write("g.txt", "+ 50 7\n+ 9 7\n+ 7 50\n- 7 9\n+ 3 7\n"), {.format = "updates"});
  EXPECT_EQ(converted(text, folder / "updates.mes", Order::input).info.records, 4);
  for (const Input& input : {Input(folder / "updates.mes"),
                             Input(Graph(std::make_shared<StreamFile>(File::open(folder / "updates.mes"))))}) {
    const Contents last = converted(input, folder / "final.mes");
    EXPECT_THAT(last.labels, ElementsAre("3", "7", "9", "50"));
    EXPECT_THAT(last.edges, ElementsAre(WeightedEdge{0, 1}, WeightedEdge{1, 3}));
    EXPECT_THAT(last.degrees, ElementsAre(1, 2, 0, 1));
  }
}

TEST(ConvertStream, JoinsOtherFiles) {
  const TempDir folder;
  converted(folder.write("a.txt", "1 2 5\n2 x 6\n"), folder / "a.mes");
  const std::vector files{folder.write("b.txt", "2 1\n1 0\n"), folder / "a.mes",
                          folder.write("c.txt", "x 2 9\n0 1 0\n")};
  const Contents all = converted(Input(files, {.header = false}), folder / "all.mes", Order::input);
  EXPECT_THAT(all.labels, ElementsAre("0", "1", "2", "x"));
  EXPECT_THAT(all.edges, ElementsAre(WeightedEdge{1, 2, 5}, WeightedEdge{0, 1, 1}, WeightedEdge{2, 3, 9}));
  EXPECT_THROW(converted(Input(files, {.bipartite = true}), folder / "mixed.mes"), InputError);
  EXPECT_THROW(converted(Input(folder / "a.mes", {.bipartite = true}), folder / "mixed.mes"), UsageError);
}

TEST(ConvertStream, TakesMagnitudesIfAsked) {
  const TempDir folder;
  converted(folder.write("g.txt", "1 2 -5\n2 3 4\n"), folder / "g.mes");
  EXPECT_THAT(converted(Input(folder / "g.mes", {.absolute = true}), folder / "abs.mes").edges,
              ElementsAre(WeightedEdge{0, 1, 5}, WeightedEdge{1, 2, 4}));
}

TEST(ConvertFaults, NeverOverwritesAnInputNorAnUnforcedOutput) {
  const TempDir folder;
  const auto text = folder.write("g.txt", "1 2\n");
  const auto older = folder.write("g.mes", "older");
  EXPECT_THROW(convert(text, folder / "." / "g.txt", {.overwrite = true}), UsageError);
  EXPECT_THROW(convert(text, older), UsageError);
  EXPECT_EQ(read_file(text) + read_file(older), "1 2\nolder");
}

TEST(ConvertFaults, RefusesATooSmallBudgetWithOneThatWorks) {
  const TempDir folder;
  const auto text = folder.write("g.txt", "1 2\n");
  EXPECT_THAT([&] { convert(text, folder / "g.mes", {.resources = {.memory = kTinyBudget - kMiB}}); },
              ThrowsMessage<ResourceError>(HasSubstr("`memory=24M`")));
  EXPECT_EQ(converted(text, folder / "g.mes").info.edges, 1);
}

TEST(ConvertFaults, LeaveTheOlderFileAndDoNotSpoilLaterCalls) {
  const TempDir folder;
  const TempDir scratch;
  const auto out = folder.write("g.mes", "older");
  const ConvertOptions options = tiny_options(scratch.path());
  EXPECT_THAT([&] { convert(spilling_feed(), out, tiny_options(scratch / "absent")); },
              ThrowsMessage<ResourceError>(HasSubstr("`tmp_dir`")));
  {
    const FileSizeLimit limit(kMiB);
    EXPECT_THAT([&] { convert(spilling_feed(), out, options); }, ThrowsMessage<ResourceError>(HasSubstr("ulimit -f")));
  }
  EXPECT_THAT([&] { convert(spilling_feed([&] { swap_scratch_files(scratch.path(), "/dev/null"); }), out, options); },
              ThrowsMessage<ResourceError>(HasSubstr("cannot read a scratch file")));
  std::atomic<bool> cancel = false;
  ConvertOptions cancellable = options;
  cancellable.resources.cancel = &cancel;
  EXPECT_THROW(convert(spilling_feed([&] { cancel = true; }), out, cancellable), Interrupted);
  EXPECT_EQ(read_file(out), "older");
  EXPECT_THAT(folder.names(), ElementsAre("g.mes"));
  EXPECT_THAT(scratch.names(), IsEmpty());

  auto meanwhile = std::async(std::launch::async,
                              [&] { convert(spilling_feed(), folder / "other.mes", tiny_options(folder.path())); });
  EXPECT_GT(convert(spilling_feed(), out, options).graph.edges, 500000);
  meanwhile.get();
  EXPECT_TRUE(read_file(out) == read_file(folder / "other.mes"));
}

TEST(ConvertFaults, InAMergeOfSeveralRoundsAreErrorsAndNotAborts) {
  const TempDir scratch;
  Workspace workspace({.memory = kTinyBudget, .tmp_dir = scratch.path()});
  const std::vector<Record<1>> run(Tape::kPage / sizeof(Record<1>));
  const auto loaded_merger = [&] {
    RunMerger<1> merger(workspace, 0);
    for (int i = 0; i < 5; ++i) merger.add(run);
    return merger;
  };
  const auto drain = [](RunMerger<1>& merger) { merger.drain([](auto /*records*/) {}); };
  {
    RunMerger<1> merger = loaded_merger();
    const FileSizeLimit limit(6 * Tape::kPage);
    EXPECT_THAT([&] { drain(merger); }, ThrowsMessage<ResourceError>(HasSubstr("ulimit -f")));
  }
  RunMerger<1> merger = loaded_merger();
  swap_scratch_files(scratch.path(), "/dev/full");
  EXPECT_THAT([&] { merger.add(run); }, ThrowsMessage<ResourceError>(HasSubstr("free some space")));
  EXPECT_THAT([&] { drain(merger); }, ThrowsMessage<ResourceError>(HasSubstr("cannot read")));
}

TEST(ConvertFaults, KillLeavesNothingBehind) {
  const TempDir folder;
  const auto die = [] { std::raise(SIGKILL); };
  EXPECT_EXIT(convert(spilling_feed(die), folder / "g.mes", tiny_options(folder.path())),
              ::testing::KilledBySignal(SIGKILL), "");
  EXPECT_THAT(folder.names(), IsEmpty());
}

}  // namespace
}  // namespace matchstream::testing
