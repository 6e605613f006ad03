#include "diagram/pictures/chart.hpp"

#include "common/format.hpp"
#include "common/numbers.hpp"
#include "diagram/pictures/label_placer.hpp"
#include "diagram/pictures/markup.hpp"

#include <algorithm>

namespace lagcont {
namespace {

constexpr double tick_font = 13;
constexpr double label_font = 12;
constexpr double axis_font = 17;
constexpr double legend_row = 20;

std::string text_element(Xy at, double size, const char* anchor, const std::string& markup,
                         const std::string& more = "") {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" font-size="{}" text-anchor="{}"{}>{}</text>)"
                       "\n",
                       at.x, at.y, size, anchor, more, markup);
}

/// Text with a raised (-1) or lowered (+1) ending.
std::string with_script(const std::string& base, const std::string& script, int shift, double size) {
    if (script.empty())
        return escaped(base);
    return fmt::format(R"({}<tspan dy="{:.1f}" font-size="{:.1f}" font-style="normal">{}</tspan>)",
                       escaped(base), (shift > 0 ? 0.25 : -0.4) * size, 0.72 * size, escaped(script));
}

std::string path_element(const std::string& path, const Stroke& stroke) {
    std::string extras = stroke.dashes.empty() ? "" : fmt::format(R"( stroke-dasharray="{}")", stroke.dashes);
    if (stroke.opacity < 1)
        extras += fmt::format(R"( stroke-opacity="{}")", stroke.opacity);
    return path.empty() ? ""
                        : fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"{}/>)"
                                      "\n",
                                      path, stroke.colour, stroke.width, extras);
}

std::string area_element(const std::string& path, const Area& area) {
    return fmt::format(R"(<path d="{}" fill="{}" fill-opacity="{:.2f}" fill-rule="evenodd"/>)"
                       "\n",
                       path, area.colour, area.opacity);
}

std::string segment(Xy from, Xy to) {
    return fmt::format("M{:.2f} {:.2f}L{:.2f} {:.2f}", from.x, from.y, to.x, to.y);
}

std::string mark_element(const Mark& mark, Xy at, double size = 1) {
    return fmt::format(
        R"svg(<path transform="translate({:.2f} {:.2f}){}" d="{}" fill="{}" stroke="{}" stroke-width="{}"/>)svg"
        "\n",
        at.x, at.y, size == 1 ? "" : fmt::format(" scale({})", size), mark.shape.path, mark.fill, ink,
        mark.shape.stroke_width);
}

/// The part of a segment inside a box.
std::optional<std::pair<Xy, Xy>> clipped(Xy from, Xy to, const Box& box) {
    double enter = 0;
    double leave = 1;
    const auto restrict_to = [&](double start, double change, double low, double high) {
        if (change == 0) {
            leave = start >= low && start <= high ? leave : -1;
            return;
        }
        enter = std::max(enter, std::min((low - start) / change, (high - start) / change));
        leave = std::min(leave, std::max((low - start) / change, (high - start) / change));
    };
    restrict_to(from.x, to.x - from.x, box.left - 0.01, box.right + 0.01);
    restrict_to(from.y, to.y - from.y, box.top - 0.01, box.bottom + 0.01);
    if (!(std::abs(from.x) + std::abs(from.y) + std::abs(to.x) + std::abs(to.y) < 1e14) || enter > leave)
        return std::nullopt;
    const auto at = [&](double share) {
        return Xy{std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
    };
    return std::pair(at(enter), at(leave));
}

std::vector<double> coordinates(const Chart& chart, double Xy::* coordinate) {
    std::vector<double> values;
    for (const Line& line : chart.lines)
        for (const Xy& point : line.points)
            if (line.sets_limits)
                values.push_back(point.*coordinate);
    for (const Mark& mark : chart.marks)
        values.push_back(mark.at.*coordinate);
    return values;
}

class Panel {
public:
    explicit Panel(const Chart& chart)
        : chart_(chart), x_(scale_of(chart, &Xy::x)), y_(scale_of(chart, &Xy::y)),
          frame_{left_margin(), chart.title.empty() ? 14.0 : 36.0, chart.width - 24, chart.height - 52},
          placer_(frame_) {}

    std::string draw() {
        draw_areas();
        draw_axes();
        for (const Line& line : chart_.lines)
            draw_line(line);
        draw_marks();
        return std::move(svg_);
    }

private:
    [[nodiscard]] double left_margin() const {
        double widest = 0;
        for (const Tick& tick : y_.ticks())
            widest = std::max(widest, text_width(tick.text) + 0.72 * text_width(tick.exponent));
        return std::round(44 + tick_font * std::min(widest, 12.0));
    }

    [[nodiscard]] Xy on_page(Xy point) const {
        return {frame_.left + x_.share(point.x) * (frame_.right - frame_.left),
                frame_.bottom - y_.share(point.y) * (frame_.bottom - frame_.top)};
    }

    static std::string axis_name(const std::string& label, Xy at, bool upright) {
        const Symbol symbol = axis_symbol(label);
        const bool letter = text_width(symbol.base) < 1.5;
        std::string more = letter ? R"( font-style="italic")" : "";
        if (!upright && !letter)
            more += fmt::format(R"svg( transform="rotate(-90 {:.1f} {:.1f})")svg", at.x, at.y);
        const double size = letter ? axis_font : axis_font - 2;
        return text_element(at, size, "middle", with_script(symbol.base, symbol.subscript, 1, size), more);
    }

    /// An inner svg element clips them to the frame.
    void draw_areas() {
        if (chart_.areas.empty())
            return;
        svg_ += fmt::format(R"(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">)",
                            frame_.left, frame_.top, frame_.right - frame_.left, frame_.bottom - frame_.top);
        // What a logarithmic axis cannot show lies far beyond its low end.
        static constexpr double far = 1e6;
        const auto shown = [](double place, double beyond) {
            return std::isnan(place) ? beyond : std::clamp(place, -far, far);
        };
        for (const Area& area : chart_.areas) {
            std::string path;
            for (const std::vector<Xy>& outline : area.outlines)
                for (int k = 0; k < count(outline); ++k) {
                    const Xy at = on_page(outline[k]);
                    path += fmt::format("{}{:.1f} {:.1f}", k == 0 ? 'M' : 'L', shown(at.x, -far),
                                        shown(at.y, far));
                }
            svg_ += area_element(path, area);
        }
        svg_ += "</svg>\n";
    }

    void draw_axes() {
        std::string ticks;
        double last_right = -infinity;
        for (const Tick& tick : x_.ticks()) {
            const double x = on_page({tick.value, 1}).x;
            const double length = tick.text.empty() ? 3 : 6;
            ticks += segment({x, frame_.bottom}, {x, frame_.bottom - length}) +
                     segment({x, frame_.top}, {x, frame_.top + length});
            const double half = tick_font * (text_width(tick.text) + text_width(tick.exponent)) / 2;
            if (tick.text.empty() || x - half < last_right + 4 || x + half > chart_.width + 4)
                continue;
            svg_ += text_element({x, frame_.bottom + 19}, tick_font, "middle",
                                 with_script(tick.text, tick.exponent, -1, tick_font));
            last_right = x + half;
        }
        for (const Tick& tick : y_.ticks()) {
            const double y = on_page({1, tick.value}).y;
            const double length = tick.text.empty() ? 3 : 6;
            ticks += segment({frame_.left, y}, {frame_.left + length, y}) +
                     segment({frame_.right, y}, {frame_.right - length, y});
            if (!tick.text.empty())
                svg_ += text_element({frame_.left - 7, y + 4.5}, tick_font, "end",
                                     with_script(tick.text, tick.exponent, -1, tick_font));
        }
        svg_ += path_element(fmt::format("M{} {}H{}V{}H{}Z", frame_.left, frame_.top, frame_.right,
                                         frame_.bottom, frame_.left) +
                                 ticks,
                             {ink, 0.9});
        const double middle = (frame_.left + frame_.right) / 2;
        svg_ += axis_name(chart_.x.label, {middle, frame_.bottom + 42}, true);
        svg_ += axis_name(chart_.y.label, {20, (frame_.top + frame_.bottom) / 2}, false);
        if (!chart_.title.empty())
            svg_ += text_element(
                {middle, 23},
                std::round(std::clamp((chart_.width - 120) / text_width(chart_.title), 7.0, 15.0)), "middle",
                escaped(chart_.title));
    }

    void draw_line(const Line& line) {
        constexpr double hatch_spacing = 9;
        std::string path;
        std::string hatches;
        Xy pen{not_a_number, not_a_number};
        double until_hatch = hatch_spacing / 2;
        for (int k = 0; k + 1 < count(line.points); ++k) {
            const auto visible = clipped(on_page(line.points[k]), on_page(line.points[k + 1]), frame_);
            if (!visible)
                continue;
            const auto [from, to] = *visible;
            path += from.x == pen.x && from.y == pen.y ? fmt::format("L{:.2f} {:.2f}", to.x, to.y)
                                                       : segment(from, to);
            pen = to;
            placer_.discourage(from, to);
            const double length = std::hypot(to.x - from.x, to.y - from.y);
            while (line.hatched_side != 0 && until_hatch < length) {
                const Xy foot{std::lerp(from.x, to.x, until_hatch / length),
                              std::lerp(from.y, to.y, until_hatch / length)};
                const double reach = 7 * line.hatched_side / length; // On the page, y points down.
                const Xy tip{foot.x + reach * (to.y - from.y), foot.y - reach * (to.x - from.x)};
                hatches += frame_.holds(tip) ? segment(foot, tip) : "";
                placer_.discourage(foot, tip);
                until_hatch += hatch_spacing;
            }
            until_hatch -= length;
        }
        svg_ += path_element(hatches, {line.stroke.colour, 0.9}) + path_element(path, line.stroke);
    }

    void draw_marks() {
        const Box reach{frame_.left - 0.01, frame_.top - 0.01, frame_.right + 0.01, frame_.bottom + 0.01};
        for (const Mark& mark : chart_.marks)
            if (const Xy at = on_page(mark.at); reach.holds(at)) {
                svg_ += mark_element(mark, at, mark.size);
                if (mark.size >= 1)
                    placer_.avoid({at.x - 5, at.y - 5, at.x + 5, at.y + 5});
            }
        for (const Mark& mark : chart_.marks) {
            const Xy at = on_page(mark.at);
            const std::optional<Box> box =
                mark.label.empty() || !reach.holds(at)
                    ? std::nullopt
                    : placer_.place(at, label_font * text_width(mark.label) + 2, label_font);
            if (!box)
                continue;
            const Xy corner{std::clamp(at.x, box->left, box->right), std::clamp(at.y, box->top, box->bottom)};
            if (const double distance = std::hypot(corner.x - at.x, corner.y - at.y); distance > 12)
                svg_ += path_element(segment({std::lerp(at.x, corner.x, 6 / distance),
                                              std::lerp(at.y, corner.y, 6 / distance)},
                                             corner),
                                     {ink, 0.5});
            svg_ += text_element({(box->left + box->right) / 2, box->bottom - 1.5}, label_font, "middle",
                                 escaped(mark.label));
        }
    }

    const Chart& chart_;
    AxisScale x_;
    AxisScale y_;
    Box frame_;
    LabelPlacer placer_;
    std::string svg_;
};

/// Entries flow in rows from `pen`, which ends on the last row.
std::string legend(const Chart& chart, double width, Xy& pen) {
    const double left = pen.x;
    std::string svg;
    std::vector<std::string> listed;
    const auto add = [&](const std::string& text, double sample_width, const auto& sample) {
        if (text.empty() || std::find(listed.begin(), listed.end(), text) != listed.end())
            return;
        const double needed = sample_width + 6 + label_font * text_width(text);
        if (listed.empty() || pen.x + needed > width - 10)
            pen = {left, pen.y + legend_row};
        listed.push_back(text);
        svg += sample() +
               text_element({pen.x + sample_width + 6, pen.y + 4}, label_font, "start", escaped(text));
        pen.x += needed + 14;
    };
    for (const Area& area : chart.areas)
        add(area.legend, 20, [&] {
            const std::string swatch = fmt::format("M{:.1f} {:.1f}h20v12h-20Z", pen.x, pen.y - 6);
            return area_element(swatch, area) + path_element(swatch, {ink, 0.4});
        });
    for (const Line& line : chart.lines)
        add(line.legend, 30, [&] { return path_element(segment(pen, {pen.x + 30, pen.y}), line.stroke); });
    for (const Line& line : chart.lines)
        add(line.hatched_side != 0 ? "stable side" : "", 24, [&] {
            return path_element(fmt::format("M{:.1f} {:.1f}h24m-3 0v7m-9 -7v7m-9 -7v7", pen.x, pen.y - 3),
                                {ink, 0.9});
        });
    for (const Mark& mark : chart.marks)
        add(mark.legend, 12, [&] { return mark_element(mark, {pen.x + 6, pen.y}); });
    return svg;
}

} // namespace

AxisScale scale_of(const Chart& chart, double Xy::* coordinate) {
    return {coordinate == &Xy::x ? chart.x : chart.y, coordinates(chart, coordinate)};
}

std::string charts_svg(const std::vector<Chart>& charts, int columns) {
    const Chart& first = charts.at(0);
    std::string body;
    for (int k = 0; k < count(charts); ++k) {
        const int row = k / columns;
        body += fmt::format("<g transform=\"translate({} {})\">\n{}</g>\n", k % columns * first.width,
                            row * first.height, Panel(charts[k]).draw());
    }
    const int rows = (count(charts) + columns - 1) / columns;
    const double width = columns * first.width;
    Xy pen{40, rows * first.height - 8};
    body += legend(first, width, pen);
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
        R"(font-family="Helvetica, Arial, 'DejaVu Sans', sans-serif" fill="{2}" stroke-linejoin="round">)"
        "\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n{3}</svg>\n",
        width, pen.y + 16, ink, body);
}

std::string chart_svg(const Chart& chart) {
    return charts_svg({chart}, 1);
}

} // namespace lagcont
