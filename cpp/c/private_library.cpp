// The operating system's part is four functions on libraries and one that makes a folder, written once for
// Windows and once for POSIX. No other file sees its headers.

#include "private_library.hpp"

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <random>
#include <system_error>

#include "windtwin/core/error.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <unistd.h>
#endif

namespace windtwin::c {
namespace {

namespace fs = std::filesystem;

std::mutex one_at_a_time;  // held for as long as a PrivateLibrary exists

fs::path from_utf8(const std::string& text) { return std::u8string(text.begin(), text.end()); }

#ifdef _WIN32

/// Tries names until it makes one that did not exist.
fs::path new_folder() {
  std::random_device random;
  for (;;) {
    fs::path path = fs::temp_directory_path() / ("windtwin-" + std::to_string(random()));
    if (fs::create_directory(path)) return path;
  }
}

void* load(const fs::path& path) {
  return LoadLibraryExW(path.c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
}
std::string load_failure() { return std::system_category().message(static_cast<int>(GetLastError())); }
void unload(void* handle) { FreeLibrary(static_cast<HMODULE>(handle)); }

void* find_symbol(void* handle, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), name));
}

#else

/// Only its owner may write in it, so no one else can swap the copy before it is loaded.
fs::path new_folder() {
  std::string name = (fs::temp_directory_path() / "windtwin-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "no temporary folder could be made");
  }
  return name;
}

void* load(const fs::path& path) { return dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL); }
std::string load_failure() { return dlerror(); }
void unload(void* handle) { dlclose(handle); }
void* find_symbol(void* handle, const char* name) { return dlsym(handle, name); }

#endif

}  // namespace

void require_readable(const std::string& path) {
  if (!std::ifstream(from_utf8(path))) throw InputError("the file '" + path + "' cannot be read");
}

PrivateLibrary::Folder::Folder() : path(new_folder()) {}

PrivateLibrary::Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path, ignored);
}

void PrivateLibrary::Unload::operator()(void* handle) const { unload(handle); }

PrivateLibrary::PrivateLibrary(const std::string& path) : turn_(one_at_a_time) {
  const auto loaded = [&](const fs::path& file) {
    Handle handle(load(file));
    if (handle) return handle;
    const std::string why = load_failure();
    throw InputError("the controller library '" + path + "' cannot be loaded: " + why);
  };
  require_readable(path);
  const fs::path original = fs::absolute(from_utf8(path));
  const fs::path copy = folder_.path / original.filename();
  original_ = loaded(original);
  fs::copy_file(original, copy);
  copy_ = loaded(copy);
}

control::BladedFunction PrivateLibrary::function(const std::string& procedure) const {
  void* address = find_symbol(copy_.get(), procedure.c_str());
  if (address == nullptr) throw InputError("the controller library has no procedure '" + procedure + "'");
  return reinterpret_cast<control::BladedFunction>(address);
}

std::string PrivateLibrary::output_root() const { return (folder_.path / "controller.out").string(); }

}  // namespace windtwin::c
