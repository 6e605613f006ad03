// JSON as people write it, read into a tree that remembers lines.
//
// Comments, trailing commas, texts over several lines and a bare .5 or 1/7 are allowed. A repeated key, which
// nlohmann_json would let overwrite the first in silence, is an error.
#pragma once

#include <string>
#include <vector>

namespace lagcont {

struct JsonValue {
    enum Type { null, boolean, number, string, array, object };
    Type type = null;
    int line = 0;
    double value = 0;
    std::string text;
    std::string key;              ///< Its key, if it is a member of an object.
    std::vector<JsonValue> items; ///< An array's elements, or an object's members in the order written.
};

/// Throws InputError.
JsonValue read_json(const std::string& utf8, const std::string& file);

} // namespace lagcont
