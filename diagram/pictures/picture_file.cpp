#include "diagram/pictures/picture_file.hpp"

#include "diagram/formats/files.hpp"

#include <lagcont/error.hpp>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <memory>

#ifdef __APPLE__ // There a shared library cannot name the environment directly.
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace lagcont {
namespace {

struct Closer {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using TemporaryFile = std::unique_ptr<std::FILE, Closer>;

/// Runs the converter directly, with no shell and no file name of the user's.
std::string rendered(const std::string& svg, std::string format) {
    const TemporaryFile in(std::tmpfile());
    const TemporaryFile out(std::tmpfile());
    if (!in || !out || std::fwrite(svg.data(), 1, svg.size(), in.get()) != svg.size() ||
        std::fseek(in.get(), 0, SEEK_SET) != 0)
        throw RunError("cannot write a temporary file for the converter");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(in.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(out.get()), STDOUT_FILENO);
    std::string program = "rsvg-convert";
    std::string zoom = format == "png" ? "--zoom=3" : "--zoom=1";
    format = "--format=" + format;
    const std::array<char*, 4> arguments{program.data(), format.data(), zoom.data(), nullptr};
    pid_t child = 0;
    const int error = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        throw RunError(
            "PDF and PNG need rsvg-convert, which was not found: install librsvg2-bin (elsewhere often "
            "called librsvg), or write SVG");
    int status = 0;
    if (waitpid(child, &status, 0) != child || status != 0 || std::fseek(out.get(), 0, SEEK_END) != 0)
        throw RunError("rsvg-convert could not render the picture");
    std::string bytes(std::max(std::ftell(out.get()), 0L), '\0');
    if (std::fseek(out.get(), 0, SEEK_SET) != 0 ||
        std::fread(bytes.data(), 1, bytes.size(), out.get()) != bytes.size())
        throw RunError("cannot read what rsvg-convert wrote");
    return bytes;
}

} // namespace

void write_picture(const std::string& svg, const std::filesystem::path& file) {
    std::string ending = file.extension().string();
    for (char& c : ending)
        c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    if (ending != ".svg" && ending != ".pdf" && ending != ".png")
        throw InputError("the picture's name, " + file.string() + ", must end in .svg, .pdf or .png");
    write_file(file, ending == ".svg" ? svg : rendered(svg, ending.substr(1)));
}

} // namespace lagcont
