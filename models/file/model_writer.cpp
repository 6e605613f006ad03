#include "models/file/model_writer.hpp"

#include <nlohmann/json.hpp>

namespace lagcont {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const Quantity& quantity) {
    if (!quantity.items.empty()) {
        Json list = Json::array();
        for (const Quantity& item : quantity.items)
            list.push_back(to_json(item));
        return list;
    }
    return quantity.number && std::isfinite(*quantity.number) ? Json(*quantity.number)
                                                              : Json(quantity.formula.text);
}

Json to_json(const std::optional<Quantity>& quantity) {
    return quantity ? to_json(*quantity) : Json();
}

/// Appends without the search for the key, which would be quadratic in a large model.
void append(Json& object, const std::string& key, Json value) {
    object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

Json to_json(const std::vector<NamedQuantity>& entries) {
    Json object = Json::object();
    for (const NamedQuantity& entry : entries)
        append(object, entry.name, to_json(entry.value));
    return object;
}

Json to_json(const Discretization& grid) {
    Json object{{"N", grid.N}, {"nodes", grid.nodes == NodeFamily::zeros ? "zeros" : "extrema"}};
    if (grid.rho)
        object["rho"] = grid.rho->text;
    if (grid.weight)
        object["weight"] = grid.weight->text;
    object["quadrature"] = grid.nodes_quadrature ? "nodes" : "adaptive";
    return object;
}

} // namespace

std::string write_model(const ModelFile& model) {
    Json json{{"format", 1}};
    if (!model.name.empty())
        json["name"] = model.name;
    if (!model.description.empty())
        json["description"] = model.description;
    json["parameters"] = to_json(model.parameters);
    Json& definitions = json["define"] = Json::object();
    for (const Definition& definition : model.definitions)
        append(definitions, definition.head.text, definition.body.text);
    for (const Formula& equation : model.equations)
        json["equations"].push_back(equation.text);
    for (const auto& guess : model.starts)
        if (model.starts.size() == 1)
            json["start"] = to_json(guess);
        else
            json["start"].push_back(to_json(guess));
    if (!model.history.empty())
        json["history"] = to_json(model.history);
    Json& bounds = json["bounds"] = Json::object();
    for (const BoundEntry& bound : model.bounds)
        append(bounds, bound.name, Json::array({to_json(bound.low), to_json(bound.high)}));
    Json& vary = json["vary"] = Json::array();
    for (const VaryEntry& entry : model.vary) {
        vary.push_back({{"name", entry.name}, {"from", to_json(entry.from)}, {"to", to_json(entry.to)}});
        if (entry.logarithmic)
            vary.back()["scale"] = *entry.logarithmic ? "log" : "linear";
    }
    if (model.search)
        json["search"] = search_names.at(static_cast<int>(*model.search));
    if (model.cycles) {
        for (const Quantity& value : model.cycles->at)
            json["cycles"]["at"].push_back(to_json(value));
        json["cycles"]["doublings"] = model.cycles->doublings;
    }
    json["max_unstable"] = model.max_unstable;
    json["tolerance"] = model.tolerance;
    if (model.discretization)
        json["discretization"] = to_json(*model.discretization);
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace lagcont
