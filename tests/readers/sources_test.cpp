// Where bytes come from: compressed files, archives, folders, pipes and the caller's arrays.
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cmath>
#include <thread>

#include "core/file.hpp"
#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

void prepare(const TempDir& folder, const std::string& script) {
  const Finished finished = shell(folder, "set -e; " + script);
  ASSERT_EQ(finished.status, 0) << finished.err;
}

/// Reads what `command` prints, through a named pipe.
std::string outcome_through_pipe(const TempDir& folder, const std::string& command, const ReadOptions& options = {}) {
  std::filesystem::remove(folder / "pipe");
  mkfifo((folder / "pipe").c_str(), 0600);
  const std::jthread writer([&] { shell(folder, command + " > pipe"); });
  return outcome_of({folder / "pipe", options});
}

TEST(Compression, EveryMethodIsReadWholeOrRefused) {
  const TempDir folder;
  for (const std::string method : {"gzip", "bzip2", "xz", "zstd"}) {
    prepare(folder, fmt::format("printf '1 2\\n3 ' | {0} > first; echo 4 | {0} > second", method));
    const std::string first = read_file(folder / "first");
    const std::string both = first + read_file(folder / "second");
    EXPECT_EQ(outcome_of(folder.write("g", both)), "1~2 3~4");
    EXPECT_THAT(outcome_of(folder.write("g", both + "more text than a header")), is_refusal("damaged"));
    for (std::size_t size = 10; size < both.size(); ++size) {
      if (size != first.size()) {
        EXPECT_THAT(outcome_of(folder.write("g", both.substr(0, size))), is_refusal("cut short")) << size;
      }
    }
  }
}

TEST(Compression, ZerosMayPadTheEnd) {
  const TempDir folder;
  for (const std::string method : {"gzip", "bzip2"}) {
    prepare(folder, fmt::format("(echo 1 2 | {0}; echo 3 4 | {0}) > packed", method));
    for (const std::size_t zeros : {1, 200'000}) {
      const std::string padded = read_file(folder / "packed") + std::string(zeros, '\0');
      EXPECT_EQ(outcome_of(folder.write("g", padded)), "1~2 3~4");
      EXPECT_THAT(outcome_of(folder.write("g", padded + "x")), is_refusal("damaged"));
    }
  }
}

TEST(Compression, AWindowCountsOnceItIsFilled) {
  const TempDir folder;
  prepare(
      folder,
      "echo 1 2 > short; { yes \"# $(seq -s ' ' 200)\" | head -n 20000; echo 1 2; } > long; for f in short long; do "
      "zstd -1 --long=27 < $f > $f.zst; xz --lzma2=preset=0,dict=32MiB < $f > $f.xz; done");
  for (const std::string suffix : {".zst", ".xz"}) {
    EXPECT_EQ(read_input(folder / ("short" + suffix), {.memory = 20 * kMiB}).edges, "1~2");
    try {
      read_input(folder / ("long" + suffix), {.memory = 20 * kMiB});
      ADD_FAILURE() << suffix << " fits";
    } catch (const ResourceError& error) {
      const std::string message = error.what();
      const std::uint64_t enough = std::stoull(message.substr(message.find("`memory=") + 8)) * kMiB;
      EXPECT_EQ(read_input(folder / ("long" + suffix), {.memory = enough}).edges, "1~2");
    }
  }
}

TEST(Archives, TheGraphInsideIsFound) {
  const TempDir folder;
  prepare(folder, R"(
    mkdir web crime; echo 'Cite us, please.' | tee readme.html crime/README.crime > crime/meta.crime
    printf '%%%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n' > web/web.mtx; echo 5 6 > web/web_b.mtx
    printf '%% bip unweighted\n1 1\n' > crime/out.crime; echo 3 4 > a.edges; echo 5 6 | gzip > b.edges.gz
    echo 7 8 > part-0; echo 9 0 > part-1
    tar czf web.tar.gz web; tar cjf crime.tar.bz2 crime; tar cf two.tar a.edges b.edges.gz; tar cf parts.tar part-?
    tar cf none.tar readme.html)");
  EXPECT_EQ(outcome_of(folder / "web.tar.gz"), "1~2");
  EXPECT_EQ(outcome_of(folder / "web"), "1~2");
  EXPECT_EQ(outcome_of(folder / "crime.tar.bz2"), "1|1");
  EXPECT_EQ(outcome_of(folder / "parts.tar"), "7~8 9~0");
  EXPECT_EQ(outcome_of({folder / "web.tar.gz", {.member = "web_b.mtx"}}), "5~6");
  EXPECT_EQ(outcome_of({folder / "two.tar", {.member = "b.edges.gz"}}), "5~6");
  EXPECT_THAT(outcome_of(folder / "two.tar"), is_refusal("--member: a.edges, b.edges.gz"));
  EXPECT_THAT(outcome_of({folder / "two.tar", {.member = "c"}}), is_refusal("it holds: a.edges, b.edges.gz"));
  EXPECT_THAT(outcome_of(folder / "none.tar"), is_refusal("readme.html"));
  EXPECT_EQ(outcome_through_pipe(folder, "cat parts.tar"), "7~8 9~0");
  EXPECT_EQ(outcome_through_pipe(folder, "cat two.tar", {.member = "a.edges"}), "3~4");

  const std::string packed = read_file(folder / "web.tar.gz");
  EXPECT_THAT(outcome_of(folder.write("cut.tar.gz", packed.substr(0, packed.size() - 4))), is_refusal("cut short"));
  EXPECT_THAT(outcome_of(folder.write("cut.tar", read_file(folder / "parts.tar").substr(0, 1540))),
              is_refusal("cut short"));
}

TEST(Archives, Zip) {
  const TempDir folder;
  prepare(folder, R"(/usr/bin/python3 -c '
import zipfile
for archive, names in ("g.zip", ["readme.html", "stra\u00dfe.edges", "__MACOSX/x"]), ("g.xlsx", ["[Content_Types].xml"]):
    with zipfile.ZipFile(archive, "w") as out:
        for name in names:
            out.writestr(name, "11 22\n" if "edges" in name else "no graph")')");
  EXPECT_EQ(outcome_of(folder / "g.zip"), "11~22");
  EXPECT_EQ(outcome_of({folder / "g.zip", {.member = "stra\u00DFe.edges"}}), "11~22");
  EXPECT_EQ(outcome_through_pipe(folder, "cat g.zip"), "11~22");
  EXPECT_THAT(outcome_of(folder / "g.xlsx"), is_refusal("spreadsheet"));
  std::string zip = read_file(folder / "g.zip");
  EXPECT_THAT(outcome_of(folder.write("cut.zip", zip.substr(0, zip.size() / 2))), is_refusal("cut short"));
  zip[zip.find("11 22")] = '3';
  EXPECT_THAT(outcome_of(folder.write("changed.zip", zip)), is_refusal("damaged"));
}

TEST(Archives, TheWindowOfAZipMemberCounts) {
  const TempDir folder;
  prepare(folder, R"(/usr/bin/python3 -c '
import lzma, struct, subprocess, zipfile, zlib
text = (b"# " + b"x" * 999 + b"\n") * 20000 + b"1 2\n"
for method, packed in ((95, lzma.compress(text, filters=[dict(id=lzma.FILTER_LZMA2, preset=0, dict_size=1 << 25)])),
                       (93, subprocess.run(["zstd", "-1", "--long=25"], input=text, capture_output=True).stdout)):
    with zipfile.ZipFile(f"{method}.zip", "w") as out:
        out.writestr("edges", packed)
    data = bytearray(open(f"{method}.zip", "rb").read())
    for at in 8, data.rindex(b"PK\1\2") + 10:
        struct.pack_into("<HIIII", data, at, method, 0, zlib.crc32(text), len(packed), len(text))
    open(f"{method}.zip", "wb").write(data)')");
  for (const std::string name : {"95.zip", "93.zip"}) {
    EXPECT_EQ(outcome_of(folder / name), "1~2");
    EXPECT_THAT([&] { read_input(folder / name, {.memory = 24 * kMiB}); },
                ::testing::ThrowsMessage<ResourceError>(::testing::HasSubstr("window")));
  }
}

TEST(Folders, OnlyThePartsOfOneTableAreJoined) {
  const TempDir folder;
  prepare(folder, R"(
    mkdir -p frames/edges frames/vertices tables/users tables/follows results splits konect days/day=mon days/day=tue
    printf 'src,dst\na,b\n' | tee frames/edges/part-0 > tables/follows/part-0
    printf 'id,city\n1,Rome\n' | tee frames/vertices/part-0 > tables/users/part-0
    echo 1 2 | tee results/g.e results/g-BFS splits/train.txt konect/out.a konect/out.b > days/day=mon/part-0
    echo 3 4 > splits/test.txt; echo 1 0.5 0.5 > splits/node_features.txt; echo 3 4 5 > days/day=tue/part-0
    for name in frames tables konect; do tar cf $name.tar $name; done
    echo 1 2 | tee out.txt > edges.txt; tar cf output.tar out.txt edges.txt)");
  for (const std::string name : {"frames", "frames.tar"}) EXPECT_EQ(outcome_of(folder / name), "a~b");
  for (const std::string name : {"tables", "tables.tar", "results", "konect", "konect.tar", "output.tar"}) {
    EXPECT_THAT(outcome_of(folder / name), is_refusal("--member")) << name;
  }
  EXPECT_EQ(outcome_of({folder / "tables.tar", {.member = "follows"}}), "a~b");
  EXPECT_EQ(outcome_of(folder / "splits"), "3~4 1~2");
  EXPECT_EQ(outcome_of(folder / "days"), "1~2 3~4=5");
}

TEST(Folders, LinksAreFollowedOnce) {
  const TempDir folder;
  prepare(folder, R"(
    mkdir graph more; echo 1 2 > graph/part-1; echo 3 4 > more/part-2; echo 5 6 > outside
    ln -s ../more graph/a; ln -s ../more graph/b; ln -s ../graph more/back; ln -s .. graph/up; ln -s part-1 graph/part-0)");
  EXPECT_EQ(outcome_of(folder / "graph"), "1~2 3~4");
}

TEST(Folders, PartsAreReadInOrder) {
  const TempDir folder;
  prepare(folder, R"(
    mkdir parts empty; cd parts; touch _SUCCESS part-3; echo x > .part-2.crc; printf 'id,name\n1,a\n' > nodes.csv
    printf 'from,to\n1,2' > part-2; printf 'from,to\n3,4\n' | gzip > part-9.gz; echo 5,6 > part-10)");
  const Read read = read_input(folder / "parts");
  EXPECT_EQ(read.edges, "1~2 3~4 5~6");
  EXPECT_THAT(read.readings.back().notes, ::testing::ElementsAre(::testing::HasSubstr("nodes.csv")));
  EXPECT_THAT(outcome_of(folder / "empty"), is_refusal("no file in it"));
  EXPECT_THAT(outcome_of(folder / "absent"), is_refusal("absent"));
}

TEST(SeveralFiles, MustAgreeOnSides) {
  const TempDir folder;
  const std::vector files = {folder.write("a", "1 2\n"), folder.write("b", "% bip unweighted\n3 4\n")};
  EXPECT_THAT(outcome_of(files), is_refusal("--bipartite"));
  EXPECT_EQ(outcome_of({files, {.bipartite = true}}), "1|2 3|4");
}

std::string many_rows() {
  std::string text;
  for (int i = 0; i < 40'000; ++i) text += "100 200\n";
  return text;
}

TEST(Pipes, ASilentOneCanBeCancelled) {
  const TempDir folder;
  mkfifo((folder / "pipe").c_str(), 0600);
  std::atomic<bool> cancel = false;
  const std::jthread canceller([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    cancel = true;
  });
  EXPECT_THROW(read_input(folder / "pipe", {.cancel = &cancel}), Interrupted);
}

TEST(Pipes, AnErrorDoesNotWaitForTheWriter) {
  const TempDir folder;
  mkfifo((folder / "pipe").c_str(), 0600);
  const File pipe(open((folder / "pipe").c_str(), O_RDWR), "pipe");  // It stays open, so the input never ends.
  std::string text = many_rows();
  text.replace(8 * 20'000, 7, "1      ");
  const std::jthread writer([&] { pipe.write(std::as_bytes(std::span(text).first(270'000))); });
  EXPECT_THAT(outcome_of(folder / "pipe"), is_refusal("pipe:20001:"));
}

TEST(Files, OneThatChangesWhileReadIsRefused) {
  const TempDir folder;
  for (const std::uintmax_t size : {200'000, 400'000}) {
    const auto file = folder.write("g.txt", many_rows());
    Workspace workspace({.threads = 1});
    const auto resize = [&](const RawEdges&) { std::filesystem::resize_file(file, size); };
    EXPECT_THAT([&] { read_edges(file, workspace, workspace.memory(), resize); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr("changed size")));
  }
}

TEST(Feeds, AreCheckedLikeFiles) {
  const std::vector<std::int64_t> u = {1, -3};
  const std::vector<std::int64_t> v = {2, 4};
  const auto feed_of = [&](const std::vector<double>& weights) {
    return EdgeFeed(
        [&, chunk = std::optional(EdgeChunk{u, v, weights})]() mutable { return std::exchange(chunk, {}); });
  };
  EXPECT_EQ(outcome_of(feed_of({})), "1~2 -3~4");
  EXPECT_EQ(outcome_of({feed_of({-1.5, 2}), {.bipartite = true, .absolute = true}}), "1|2=1.5 -3|4=2");
  EXPECT_THAT(outcome_of(feed_of({1, std::nan("")})), is_refusal("index 1"));
  EXPECT_THROW(outcome_of(feed_of({1})), UsageError);
}

}  // namespace
}  // namespace matchstream::testing
