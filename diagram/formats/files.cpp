#include "diagram/formats/files.hpp"

#include "common/format.hpp"
#include "common/text.hpp"

#include <lagcont/error.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <list>
#include <map>
#include <sstream>

namespace lagcont {
namespace {

namespace fs = std::filesystem;

constexpr const char* list_name = ".lagcont";
constexpr std::string_view temporary_prefix = ".lagcont-";

std::string last_error() {
    return std::generic_category().message(errno);
}

/// A file under a temporary name, which is removed unless it is committed.
class Staged {
public:
    Staged(fs::path target, std::string_view content) : target_(std::move(target)), temporary_(target_) {
        static std::atomic<unsigned> serial = 0;
        temporary_.replace_filename(fmt::format("{}{}-{}.tmp", temporary_prefix, getpid(), serial++));
        const int file = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0)
            fail(last_error());
        while (!content.empty()) {
            const ssize_t written = write(file, content.data(), content.size());
            if (written < 0 && errno != EINTR)
                break;
            content.remove_prefix(std::max<ssize_t>(written, 0));
        }
        const std::string cause = last_error();
        if (close(file) != 0 || !content.empty()) {
            unlink(temporary_.c_str());
            fail(content.empty() ? last_error() : cause);
        }
    }
    Staged(const Staged&) = delete;
    Staged& operator=(const Staged&) = delete;
    ~Staged() { unlink(temporary_.c_str()); }

    void commit() const {
        if (rename(temporary_.c_str(), target_.c_str()) != 0)
            fail(last_error());
    }

private:
    [[noreturn]] void fail(const std::string& cause) const {
        throw RunError(fmt::format("cannot write {}: {}", target_.string(), cause));
    }

    fs::path target_;
    fs::path temporary_;
};

/// Keeps other runs out of a folder: they wait. The system releases it if the program is killed.
class FolderLock {
public:
    explicit FolderLock(const fs::path& folder)
        : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
        // On a file system without locks, writing goes on without one.
        while (descriptor_ >= 0 && flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) {
        }
    }
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock() {
        if (descriptor_ >= 0)
            close(descriptor_);
    }

private:
    int descriptor_;
};

/// Removes the temporary files of processes that no longer exist.
void remove_leftovers(const fs::path& folder) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        const std::string name = entry->path().filename().string();
        if (!name.starts_with(temporary_prefix) || !name.ends_with(".tmp"))
            continue;
        const long process = std::strtol(name.c_str() + temporary_prefix.size(), nullptr, 10);
        if (process > 0 && kill(static_cast<pid_t>(process), 0) != 0 && errno == ESRCH)
            unlink(entry->path().c_str());
    }
}

/// From file name to purpose.
using Owned = std::map<std::string, std::string>;

Owned read_list(const fs::path& folder) {
    Owned owned;
    std::error_code ignored;
    if (!fs::is_regular_file(folder / list_name, ignored))
        return owned;
    std::istringstream lines(read_file(folder / list_name, std::size_t{1} << 24));
    for (std::string purpose, name; lines >> purpose >> name;)
        if (name.find('/') == std::string::npos && !name.starts_with('.'))
            owned[name] = purpose;
    return owned;
}

std::string list_text(const Owned& owned) {
    std::string text;
    for (const auto& [name, purpose] : owned)
        text += fmt::format("{} {}\n", purpose, name);
    return text;
}

} // namespace

std::string read_file(const fs::path& path, std::size_t most) {
    const bool standard_input = path == "-";
    const int file = standard_input ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    std::string text;
    std::array<char, 1 << 14> buffer{};
    ssize_t got = file < 0 ? -1 : 1;
    while (got > 0 && text.size() < most) {
        got = read(file, buffer.data(), std::min(buffer.size(), most - text.size()));
        text.append(buffer.data(), std::max<ssize_t>(got, 0));
    }
    const std::string cause = got < 0 ? last_error() : "";
    if (file >= 0 && !standard_input)
        close(file);
    if (got < 0)
        throw InputError(fmt::format("cannot read {}: {}", path.string(), cause));
    return text;
}

void write_file(const fs::path& path, std::string_view content) {
    std::error_code ignored;
    if (const fs::file_status status = fs::status(path, ignored);
        fs::exists(status) && !fs::is_regular_file(status))
        throw InputError(fmt::format("cannot write {}: it is not a plain file", path.string()));
    Staged(path, content).commit();
}

void write_folder(const fs::path& folder, const std::string& purpose, const std::vector<TextFile>& files) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error)
        throw RunError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
    const FolderLock lock(folder);
    remove_leftovers(folder);
    const Owned before = read_list(folder);
    Owned after = before;
    std::erase_if(after, [&](const auto& entry) { return entry.second == purpose; });
    for (const TextFile& file : files) {
        const fs::file_status status = fs::symlink_status(folder / file.name, error);
        if (fs::exists(status) && (!before.contains(file.name) || fs::is_directory(status)))
            throw InputError(fmt::format(
                "{} exists and was not written by lagcont; move it, or choose another folder with -o",
                (folder / file.name).string()));
        after[file.name] = purpose;
    }

    // The list covers both the old files and the new while they change places.
    Owned both = after;
    both.insert(before.begin(), before.end());
    std::list<Staged> staged;
    staged.emplace_back(folder / list_name, list_text(both));
    for (const TextFile& file : files)
        staged.emplace_back(folder / file.name, file.content);
    const Staged final_list(folder / list_name, list_text(after));
    for (const Staged& file : staged)
        file.commit();
    for (const auto& [name, owner] : before)
        if (!after.contains(name))
            unlink((folder / name).c_str());
    final_list.commit();
}

std::string file_name_from(std::string_view text) {
    constexpr std::size_t most_bytes = 80;
    std::string name;
    for (const char32_t c : to_code_points(text.substr(0, most_bytes)))
        if (is_letter(c) || (c >= '0' && c <= '9') || (c == '-' && !name.empty()))
            name += to_utf8({&c, 1});
        else if (c != '\'' && !name.empty() && name.back() != '_')
            name += '_';
    return name;
}

} // namespace lagcont
