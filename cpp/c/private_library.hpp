#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

#include "windtwin/control/regulator.hpp"

namespace windtwin::c {

/// Throws InputError unless the file at this UTF-8 `path` can be read.
void require_readable(const std::string& path);

/// A controller library, loaded from a copy in a temporary folder so that it shares no globals with another
/// run's. It is unloaded, and the folder removed, with this object. Only one exists at a time, as copies of
/// a Fortran library still share their runtime's file units: making another waits.
class PrivateLibrary {
 public:
  /// `path` is UTF-8. Throws InputError if the file cannot be copied or loaded.
  explicit PrivateLibrary(const std::string& path);

  /// Throws InputError if the library has no `procedure` of this name.
  [[nodiscard]] control::BladedFunction function(const std::string& procedure) const;

  /// The root of the names of the library's output files, inside the folder.
  [[nodiscard]] std::string output_root() const;

 private:
  /// A new temporary folder, which is removed with all in it.
  struct Folder {
    Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    std::filesystem::path path;
  };

  struct Unload {
    void operator()(void* handle) const;
  };
  using Handle = std::unique_ptr<void, Unload>;

  // Members end in reverse order: the copy is unloaded before its folder goes, and the turn is given up last.
  std::unique_lock<std::mutex> turn_;
  Folder folder_;
  Handle original_;  // loaded but unused, so that the copy finds the libraries that it needs
  Handle copy_;
};

}  // namespace windtwin::c
