// The `matchstream` command.
#include "commands.hpp"

int main(int argc, char** argv) {
  return matchstream::cli::run_program(matchstream::cli::matchstream_program(), argc, argv);
}
