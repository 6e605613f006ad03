// A piece of the user's text that knows where it came from, so that errors can point at it.
#pragma once

#include <string>

namespace lagcont {

struct Place {
    std::string file;
    int line = 0;     ///< 0 if the text did not come from the file.
    std::string role; ///< Such as "equation 2".

    /// "file:line: role: message".
    [[nodiscard]] std::string describe(const std::string& message) const;
    /// Throws InputError.
    [[noreturn]] void fail(const std::string& message) const;
};

struct Formula {
    std::string text;
    Place place;

    /// The place, the message, and the text with a caret under `column`, which counts characters from 0.
    [[nodiscard]] std::string describe(int column, const std::string& message) const;
    /// Throws InputError.
    [[noreturn]] void fail(int column, const std::string& message) const;
};

/// A position in a formula, which must outlive it.
struct Spot {
    const Formula* formula = nullptr;
    int column = 0;

    [[nodiscard]] std::string describe(const std::string& message) const {
        return formula->describe(column, message);
    }
    [[noreturn]] void fail(const std::string& message) const { formula->fail(column, message); }
};

} // namespace lagcont
