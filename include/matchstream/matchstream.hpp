// The library's entry points. They throw the errors of error.hpp, and never print or exit.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "matchstream/error.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/options.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// Writes the input as a stream file, which appears whole or not at all.
ConvertResult convert(const Input& input, const std::filesystem::path& output, const ConvertOptions& options = {});

/// Opens a stream. Any other input is first converted, in sorted order, to a scratch file.
Graph open(const Input& input, const Resources& resources = {});

/// Finds a matching. If cancelled during the passes, it returns the best so far with its bound.
MatchResult match(const Input& input, const MatchOptions& options = {});

/// Estimates the size of the maximum matching in one pass.
EstimateResult estimate(const Input& input, const EstimateOptions& options = {});

/// Checks a pairs file, and a certificate if one is named, in one pass.
VerifyResult verify(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options = {});

/// Runs several algorithms, over shared scans where they fit, and measures each against the optimum.
CompareResult compare(const Input& input, const CompareOptions& options = {});

/// The object that the command prints with `--json`.
std::string to_json(const ConvertResult& result);
std::string to_json(const MatchResult& result);
std::string to_json(const EstimateResult& result);
std::string to_json(const VerifyResult& result);
std::string to_json(const CompareResult& result);

/// Reads a binary size such as "64M" or "4GiB".
std::uint64_t parse_size(std::string_view text);

std::string_view version();

}  // namespace matchstream
