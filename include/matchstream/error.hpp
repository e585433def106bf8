// The errors that the library throws. Each message names the cause and, where there is one, the remedy.
#pragma once

#include <stdexcept>

namespace matchstream {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request is wrong: an unknown name, a value out of range, options that contradict each other.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// An input is missing, malformed, ambiguous or damaged.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The memory budget or the disk is too small, or a read or write failed.
class ResourceError : public Error {
 public:
  using Error::Error;
};

/// Work that has no partial answer was cancelled. `match` returns its best matching instead.
class Interrupted : public Error {
 public:
  Interrupted() : Error("interrupted") {}
};

}  // namespace matchstream
