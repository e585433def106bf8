// Finds a maximum matching, writes it with its proof, and checks both.
#include <iostream>
#include <matchstream/matchstream.hpp>

namespace ms = matchstream;

int main(int argc, char** argv) try {
  if (argc != 4) throw ms::UsageError("usage: match_and_verify GRAPH PAIRS CERTIFICATE");
  const ms::Resources resources{.memory = ms::parse_size("256M")};
  const ms::Graph graph = ms::open(argv[1], resources);

  const auto found = ms::match(graph, {.pairs_file = argv[2], .certificate_file = argv[3], .resources = resources});
  std::cout << found.size << " pairs, passes: " << found.passes << '\n';

  const auto checked = ms::verify(graph, argv[2], {.certificate_file = argv[3], .resources = resources});
  std::cout << (checked.valid && checked.optimal ? "proven optimal\n" : "not proven\n");
  return checked.valid ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
