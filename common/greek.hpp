// Greek letters and their names.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace lagcont {

inline constexpr std::array<std::pair<std::string_view, std::string_view>, 34> greek_letters{{
    {"alpha", "α"}, {"beta", "β"},    {"gamma", "γ"}, {"delta", "δ"},  {"epsilon", "ε"}, {"eps", "ε"},
    {"zeta", "ζ"},  {"eta", "η"},     {"theta", "θ"}, {"iota", "ι"},   {"kappa", "κ"},   {"lambda", "λ"},
    {"mu", "μ"},    {"nu", "ν"},      {"xi", "ξ"},    {"pi", "π"},     {"rho", "ρ"},     {"sigma", "σ"},
    {"tau", "τ"},   {"upsilon", "υ"}, {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},     {"omega", "ω"},
    {"Gamma", "Γ"}, {"Delta", "Δ"},   {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Pi", "Π"},      {"Sigma", "Σ"},
    {"Phi", "Φ"},   {"Psi", "Ψ"},     {"Omega", "Ω"}, {"Xi", "Ξ"},
}};

/// A name with its first letter spelled out if that is Greek: "tau1" for "τ1".
inline std::string spelled_out(const std::string& name) {
    for (const auto& [spelled, letter] : greek_letters)
        if (name.starts_with(letter))
            return std::string(spelled) + name.substr(letter.size());
    return name;
}

} // namespace lagcont
