// What only a main program may touch: signals, the allocator's settings and the standard streams.
#include "process.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <utility>

#include "command.hpp"
#include "core/file.hpp"

namespace matchstream::cli {
namespace {

std::atomic<bool> cancelled = false;
std::atomic<std::int64_t> first_signal_ms = 0;
bool status_shown = false;

// STXXL loads the OpenMP runtime, which pins the process to one core if OMP_PROC_BIND or OMP_PLACES is set. So the
// cores are noted before any library starts, and taken back afterwards.
cpu_set_t given_cores;
bool knows_given_cores = false;
void note_given_cores() { knows_given_cores = sched_getaffinity(0, sizeof given_cores, &given_cores) == 0; }
[[gnu::section(".preinit_array"), gnu::used]] void (*const kBeforeLibraries)() = note_given_cores;

void on_stop_signal(int /*signal*/) {
  // timeout(1) and batch systems signal the process and then its group: that is one request, not two.
  constexpr std::int64_t kEchoMs = 100;
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t first_ms = 0;
  if (!first_signal_ms.compare_exchange_strong(first_ms, now_ms) && now_ms - first_ms > kEchoMs) {
    _exit(static_cast<int>(Status::interrupted));
  }
  cancelled = true;
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  sigaction(signal, &action, nullptr);
}

// Otherwise the first file opened would take a closed stream's number, and receive its output.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDONLY);
  }
}

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (pollfd request{descriptor, POLLOUT}; written < 0 && errno == EAGAIN) {
      poll(&request, 1, -1);
    } else if (written < 0 && errno != EINTR) {
      return false;
    }
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

void erase_status() {
  if (std::exchange(status_shown, false)) write_all(STDERR_FILENO, "\r\x1b[K");
}

}  // namespace

void prepare_process() {
#if defined(__GLIBC__)
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
  mallopt(M_ARENA_MAX, 1);
#endif
  if (knows_given_cores) sched_setaffinity(0, sizeof given_cores, &given_cores);
  occupy_closed_streams();
  handle(SIGINT, on_stop_signal);
  handle(SIGTERM, on_stop_signal);
  handle(SIGXFSZ, SIG_IGN);  // A file-size limit then fails the write, which is reported.
  handle(SIGPIPE, SIG_DFL);  // `dump | head` ends quietly, whatever the parent had set.
}

const std::atomic<bool>& cancel_flag() { return cancelled; }

void print_out(std::string_view text) {
  erase_status();
  if (!write_all(STDOUT_FILENO, text)) throw_io_error("write", "stdout");
}

void print_err(std::string_view text) {
  erase_status();
  write_all(STDERR_FILENO, text);
}

void show_status(std::string_view line) {
  winsize size{};
  const std::size_t width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  print_err(line.substr(0, width - 1));
  status_shown = true;
}

bool stderr_is_terminal() { return isatty(STDERR_FILENO) != 0; }
bool stdout_is_terminal() { return isatty(STDOUT_FILENO) != 0; }

bool names_stdout(const std::filesystem::path& path) { return path == "-" || path == "/dev/stdout"; }

}  // namespace matchstream::cli
