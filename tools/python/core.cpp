// matchstream._core: takes a dictionary of options, and gives the result as JSON. The Python side adds the comforts.
#include <fmt/core.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "generate/generate.hpp"
#include "host.hpp"
#include "in_memory.hpp"
#include "keywords.hpp"
#include "matchstream/matchstream.hpp"
#include "report/json.hpp"

namespace py = pybind11;

namespace matchstream::python {
namespace {

Repeats repeats_named(const std::string& name) {
  for (const Repeats rule : {Repeats::max, Repeats::min, Repeats::sum}) {
    if (name == repeats_name(rule)) return rule;
  }
  throw UsageError(fmt::format("repeats is max, min or sum, not {}", quote(name)));
}

/// One call's options, read into the library's types. None leaves the default.
class Request {
 public:
  explicit Request(const py::dict& options) : unread_(options.attr("copy")()) {}

  template <class T>
  void read(const char* name, T& target) {
    const py::object value = unread_.attr("pop")(name, py::none());
    if (value.is_none()) return;
    try {
      target = value.cast<T>();
    } catch (const py::cast_error&) {
      throw UsageError(fmt::format("{} cannot be {}", name, std::string(py::repr(value))));
    }
  }

  void read(const char* name, std::filesystem::path& target) { target = take<std::string>(name); }

  template <class T>
  T take(const char* name) {
    T value{};
    read(name, value);
    return value;
  }

  Input input() {
    ReadOptions reading;
    read("format", reading.format);
    const auto bipartite = take<std::optional<bool>>("bipartite");
    reading.bipartite = bipartite == true;
    reading.no_bipartite = bipartite == false;
    read("drop_zeros", reading.drop_zeros);
    read("delimiter", reading.delimiter);
    read("encoding", reading.encoding);
    read("columns", reading.columns);
    read("absolute", reading.absolute);
    read("header", reading.header);
    read("member", reading.member);
    read("row_names", reading.row_names);
    if (const auto rule = take<std::optional<std::string>>("repeats")) reading.repeats = repeats_named(*rule);
    read("chunks", chunks_);
    const auto files = take<std::vector<std::string>>("files");
    Input given(std::vector<std::filesystem::path>(files.begin(), files.end()), reading);
    if (chunks_) given.feed = [this] { return next_chunk(); };
    const auto counts = take<std::array<std::uint64_t, 2>>("declared");
    auto labels = take<std::array<std::vector<std::string>, 2>>("isolated");
    for (const std::size_t side : {0, 1}) given.declared[side] = {counts[side], std::move(labels[side])};
    return given;
  }

  Resources resources() {
    Resources resources{.cancel = host_.cancel_flag()};
    read("memory", resources.memory);
    read("threads", resources.threads);
    read("seed", resources.seed);
    for (const auto& folder : take<std::vector<std::string>>("tmp_dir")) resources.more_tmp_dirs.emplace_back(folder);
    read("progress", progress_);
    if (progress_) {
      resources.on_progress = [this](const Progress& now) {
        host_.call([&] { progress_(now.stage, now.pass, now.done, now.total, now.value); });
      };
    }
    return resources;
  }

  MatchGoal goal() {
    MatchGoal goal;
    read("largest", goal.largest);
    read("minimize", goal.minimize);
    read("perfect", goal.perfect);
    read("capacity", goal.capacity);
    read("right_capacity", goal.right_capacity);
    read("capacities", goal.capacities_file);
    read("at_least", goal.at_least);
    read("right_at_least", goal.right_at_least);
    read("forbid", goal.forbidden_file);
    return goal;
  }

  Parameters parameters() {
    Parameters parameters;
    read("epsilon", parameters.epsilon);
    read("max_passes", parameters.max_passes);
    read("time_limit", parameters.time_limit);
    read("paper_constants", parameters.paper_constants);
    read("edges_per_vertex", parameters.edges_per_vertex);
    read("passes_only", parameters.passes_only);
    read("gamma", parameters.gamma);
    read("copies", parameters.copies);
    read("beta", parameters.beta);
    read("lambda_", parameters.lambda);
    read("section", parameters.section);
    read("arboricity", parameters.arboricity);
    return parameters;
  }

  /// Call it once every option has been read.
  std::string run(const std::function<std::string()>& work) {
    if (!unread_.empty())
      throw py::type_error("unexpected keyword argument " + std::string(py::repr(unread_.begin()->first)));
    std::string json;
    host_.run([&] { json = work(); });
    return with_keywords(json, "\\\"");
  }

 private:
  std::optional<EdgeChunk> next_chunk() {
    std::optional<EdgeChunk> chunk;
    const bool going = host_.call([&] {
      columns_.clear();
      const py::object columns = py::module_::import("builtins").attr("next")(chunks_, py::none());
      if (columns.is_none()) return;
      for (const py::handle column : columns) columns_.push_back(column.cast<py::buffer>().request());
      chunk = {column_of<std::int64_t>(columns_.at(0)), column_of<std::int64_t>(columns_.at(1)), {}};
      if (columns_.size() > 2) chunk->weight = column_of<double>(columns_[2]);
    });
    if (!going) throw Interrupted();
    return chunk;
  }

  py::dict unread_;
  py::object chunks_;
  py::object progress_;
  std::vector<py::buffer_info> columns_;  // Keeps the current chunk alive.
  Host host_;
};

py::object label_object(const std::string& label, bool is_text) {
  if (!is_text) return py::int_(canonical_integer(label).value());
  return py::bytes(label).attr("decode")("utf-8", "surrogateescape");
}

py::tuple match_request(const py::dict& given) {
  Request request(given);
  const Input input = request.input();
  MatchOptions options{.parameters = request.parameters(), .resources = request.resources(), .goal = request.goal()};
  request.read("algorithm", options.algorithm);
  request.read("weighted", options.weighted);
  request.read("output", options.pairs_file);
  request.read("certificate", options.certificate_file);
  request.read("cover", options.cover_file);
  request.read("initial", options.initial_file);
  request.read("checkpoint", options.checkpoint_file);
  request.read("overwrite", options.overwrite);

  struct Pair {
    std::string u;
    std::string v;
    double weight;
  };
  std::vector<Pair> found;
  request.read("keep_pairs", options.keep_prices);
  if (options.keep_prices) {
    options.on_pair = [&](std::string_view u, std::string_view v, double weight) {
      found.push_back({std::string(u), std::string(v), weight});
    };
  }
  bool text_labels = false;
  const auto prices = std::make_shared<Prices>();
  const std::string json = request.run([&] {
    MatchResult result = match(input, options);
    *prices = std::move(result.prices);
    if (!found.empty() || !prices->vertices.empty()) {
      text_labels = result.conversion ? result.conversion->graph.text_labels : open(input).info().text_labels;
    }
    return to_json(result);
  });

  py::list pairs;
  py::list weights;
  for (const Pair& pair : found) {
    pairs.append(py::make_tuple(label_object(pair.u, text_labels), label_object(pair.v, text_labels)));
    weights.append(pair.weight);
  }
  // Few callers want the prices, so they become objects only when they are asked for.
  const py::cpp_function list_prices([prices, text_labels] {
    py::list vertices;
    py::list sets;
    for (const auto& one : prices->vertices)
      vertices.append(py::make_tuple(label_object(one.label, text_labels), one.right, one.odd_set, one.price));
    for (const auto& one : prices->odd_sets) sets.append(py::make_tuple(one.parent, one.price));
    return py::make_tuple(vertices, sets);
  });
  return py::make_tuple(json, pairs, weights, list_prices);
}

std::string estimate_request(const py::dict& given) {
  Request request(given);
  const Input input = request.input();
  const EstimateOptions options{request.take<std::string>("algorithm"), request.parameters(), request.resources()};
  return request.run([&] { return to_json(estimate(input, options)); });
}

std::string verify_request(const py::dict& given) {
  Request request(given);
  const Input input = request.input();
  const std::filesystem::path pairs = request.take<std::string>("pairs");
  const VerifyOptions options{request.take<bool>("weighted"), request.take<std::string>("certificate"),
                              request.resources(), request.goal()};
  return request.run([&] { return to_json(verify(input, pairs, options)); });
}

Order order_named(const std::string& name) {
  for (const Order order : {Order::sorted, Order::input, Order::random}) {
    if (name == order_name(order)) return order;
  }
  throw UsageError(fmt::format("order is sorted, input or random, not {}", quote(name)));
}

std::string convert_request(const py::dict& given) {
  Request request(given);
  const Input input = request.input();
  const std::filesystem::path output = request.take<std::string>("output");
  const ConvertOptions options{order_named(request.take<std::string>("order")), request.take<bool>("overwrite"),
                               request.resources(), request.take<std::string>("random_weights")};
  return request.run([&] { return to_json(convert(input, output, options)); });
}

std::string compare_request(const py::dict& given) {
  Request request(given);
  const Input input = request.input();
  CompareOptions options{.parameters = request.parameters(), .resources = request.resources()};
  request.read("algorithms", options.algorithms);
  request.read("weighted", options.weighted);
  request.read("each", options.each);
  request.read("epsilons", options.epsilons);
  request.read("seeds", options.seeds);
  request.read("memories", options.memories);
  request.read("betas", options.betas);
  request.read("gammas", options.gammas);
  request.read("checkpoint", options.checkpoint_file);
  for (const auto& name : request.take<std::vector<std::string>>("orders")) options.orders.push_back(order_named(name));
  return request.run([&] { return to_json(compare(input, options)); });
}

std::string generate_request(const py::dict& given) {
  Request request(given);
  GenerateOptions options{.order = order_named(request.take<std::string>("order")), .resources = request.resources()};
  request.read("family", options.family);
  request.read("vertices", options.vertices);
  request.read("scale", options.scale);
  request.read("edges", options.edges);
  request.read("edges_per_vertex", options.edges_per_vertex);
  request.read("weights", options.weights);
  request.read("deletions", options.deletions);
  request.read("overwrite", options.overwrite);
  const std::filesystem::path output = request.take<std::string>("output");
  return request.run([&] { return to_json(generate(options, output)); });
}

py::bytes escape_label(const std::string& label) {
  std::string field;
  append_escaped(field, label);
  return {field};
}

void translate_error(std::exception_ptr thrown) {
  const auto raise = [](const char* type, const Error& error) {
    const py::module_ errors = py::module_::import("matchstream._errors");
    PyErr_SetObject(errors.attr(type).ptr(), py::str(with_keywords(repair_utf8(error.what()))).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const UsageError& error) {
    raise("UsageError", error);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const ResourceError& error) {
    raise("ResourceError", error);
  } catch (const Error& error) {
    raise("Error", error);
  }
}

}  // namespace
}  // namespace matchstream::python

PYBIND11_MODULE(_core, core) {
  using namespace matchstream::python;
  py::register_local_exception_translator(translate_error);
  core.def("match", match_request);
  core.def("estimate", estimate_request);
  core.def("verify", verify_request);
  core.def("convert", convert_request);
  core.def("compare", compare_request);
  core.def("generate", generate_request);
  core.def("assign_rows", assign_rows_request);
  core.def("match_arrays", match_arrays_request);
  core.def("escape_label", escape_label);
  core.def("parse_size", matchstream::parse_size);
  core.def("version", matchstream::version);
}
