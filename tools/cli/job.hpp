// What all subcommands share: the common options, the progress bar, and where the summary goes.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "command.hpp"
#include "core/choices.hpp"
#include "core/output_file.hpp"
#include "matchstream/options.hpp"
#include "progress_bar.hpp"

namespace matchstream::cli {

class Job {
 public:
  Input input{std::vector<std::filesystem::path>{}};
  bool force = false;

  Argument input_argument(bool several);
  OptionGroup reading_options();
  /// Each of `replacements` takes the place of the option with its names.
  OptionGroup common_options(const std::vector<Option>& replacements = {});

  /// The resources asked for, with the progress bar and Ctrl-C attached.
  Resources resources();
  /// Names the files that the job writes. If one is stdout, the summary moves to stderr.
  void writes(std::initializer_list<std::filesystem::path> outputs);
  /// The result is now in the exit status, so --quiet may drop the summary.
  void answered() { answered_ = true; }

  [[nodiscard]] bool is_quiet() const { return quiet_; }

  /// Prints the JSON or the text, whichever was asked for, and the notes.
  void print(const std::string& json, const std::string& text, const std::vector<std::string>& notes = {});

 private:
  Resources resources_;
  ProgressBar bar_;
  bool json_ = false;
  bool quiet_ = false;
  bool answered_ = false;
  bool stdout_taken_ = false;
};

/// Writes the whole of a small output.
void save(OutputFile& output, const std::string& text);

Argument stream_argument(std::filesystem::path& stream);
/// Unlike `open`, it converts nothing.
Graph open_stream(const std::filesystem::path& stream);

Glossary glossary_of(const std::string& title, std::span<const Choice> choices);

/// In the order of their values.
inline std::vector<std::string> order_names() { return {"sorted", "input", "random"}; }
Order parse_order(const std::string& name);
Option order_option(Order& order, const std::string& help);

}  // namespace matchstream::cli
