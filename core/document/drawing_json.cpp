#include "core/document/drawing_json.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/base/text.h"

namespace edgewise {
namespace {

using Shape = SelectionPart::Shape;

const Parameter kStrokeKind{.kind = Parameter::Kind::Choice, .choices = {{"paint"}, {"keep"}, {"erase"}}};
const Parameter kShape{.kind = Parameter::Kind::Choice,
                       .choices = {{"polygon"}, {"brush"}, {"quick"}, {"picture"}, {"invert"}}};

std::string hexOf(std::uint32_t colour) {
    std::ostringstream digits;
    digits << std::hex << (0x1000000 | colour);
    return "#" + digits.str().substr(1);
}

void appendPoint(std::string& text, Point at, double pressure = 1) {
    text += (text.empty() ? "" : " ") + formatNumber(at.x) + "," + formatNumber(at.y) +
            (pressure == 1 ? "" : "," + formatNumber(pressure));
}

std::vector<Stroke::Sample> samplesFrom(const JsonReader& json) {
    const Parameter coordinate{.least = -kFarthestPoint, .most = kFarthestPoint};
    std::vector<Stroke::Sample> samples;
    std::istringstream words(json.text());
    for (std::string word; words >> word;) {
        const std::size_t first = word.find(',');
        if (first == std::string::npos)
            json.fail("must hold points such as \"10,20 30.5,40\", not " + inQuotes(word));
        const std::size_t second = word.find(',', first + 1);
        try {
            samples.push_back({{coordinate.parse(word.substr(0, first)),
                                coordinate.parse(word.substr(first + 1, second - first - 1))},
                               second == std::string::npos ? 1 : Parameter().parse(word.substr(second + 1))});
        } catch (const InvalidValue& failure) {
            json.fail(std::string("has a value that ") + failure.what());
        }
    }
    if (samples.empty()) json.fail("must hold at least one point");
    return samples;
}

SelectionPart partFrom(const JsonReader& json, const std::function<SharedAsset(const JsonReader&)>& file) {
    SelectionPart part{.shape = Shape(json["shape"].valueOf(kShape))};
    switch (part.shape) {
        case Shape::Polygon:
            json.allowOnly({"shape", "subtract", "points"});
            for (const Stroke::Sample& sample : samplesFrom(json["points"]))
                part.outline.push_back(sample.at);
            break;
        case Shape::Brush: json.allowOnly({"shape", "subtract", "softness", "strokes"}); break;
        case Shape::Quick: json.allowOnly({"shape", "subtract", "reach", "strokes", "file"}); break;
        case Shape::Picture:
            json.allowOnly({"shape", "subtract", "shrink", "file"});
            part.picture = file(json["file"]);
            break;
        case Shape::Invert: json.allowOnly({"shape"});
    }
    if (const auto subtract = json.find("subtract")) part.subtracts = subtract->truth();
    if (const auto softness = json.find("softness")) part.softness = softness->number(0, 1);
    if (const auto reach = json.find("reach")) part.reach = reach->number(0, 1);
    if (const auto shrink = json.find("shrink"))
        part.shrink = int(shrink->valueOf({.kind = Parameter::Kind::Whole, .least = 1, .most = 1000}));
    if (const auto strokes = json.find("strokes")) part.strokes = strokesFromJson(*strokes);
    if (const auto picture = json.find("file"); picture && !part.picture) part.picture = file(*picture);
    return part;
}

}  // namespace

Json strokesToJson(const Strokes& strokes) {
    Json list = Json::array();
    for (const SharedStroke& stroke : strokes) {
        std::string points;
        for (const Stroke::Sample& sample : stroke->samples) appendPoint(points, sample.at, sample.pressure);
        list.push_back({{"kind", kStrokeKind.format(int(stroke->kind))},
                        {"colour", hexOf(stroke->colour)},
                        {"width", stroke->width},
                        {"points", points}});
    }
    return list;
}

Strokes strokesFromJson(const JsonReader& json) {
    Strokes strokes;
    for (const JsonReader& item : json.items()) {
        item.allowOnly({"kind", "colour", "width", "points"});
        Stroke stroke{.width = item["width"].number(0.1, kWidestStroke),
                      .samples = samplesFrom(item["points"])};
        if (const auto kind = item.find("kind")) stroke.kind = Stroke::Kind(kind->valueOf(kStrokeKind));
        if (const auto colour = item.find("colour")) {
            const std::string text = lowerCase(colour->text());
            if (text.size() != 7 || text[0] != '#' ||
                text.find_first_not_of("0123456789abcdef", 1) != std::string::npos) {
                colour->fail("must be a colour such as \"#c08060\"");
            }
            stroke.colour = std::uint32_t(std::stoul(text.substr(1), nullptr, 16));
        }
        strokes.emplace_back(std::move(stroke));
    }
    return strokes;
}

Json selectionToJson(const Selection& selection, const std::function<Json(const Asset&)>& file) {
    Json parts = Json::array();
    for (const SelectionPart& part : selection.parts) {
        Json json{{"shape", kShape.format(int(part.shape))}};
        if (part.shape != Shape::Invert) json["subtract"] = part.subtracts;
        if (part.shape == Shape::Brush) json["softness"] = part.softness;
        if (part.shape == Shape::Quick) json["reach"] = part.reach;
        if (part.shape == Shape::Picture) json["shrink"] = part.shrink;
        std::string points;
        for (const Point point : part.outline) appendPoint(points, point);
        if (!points.empty()) json["points"] = points;
        if (!part.strokes.empty()) json["strokes"] = strokesToJson(part.strokes);
        if (part.picture) json["file"] = file(*part.picture);
        parts.push_back(json);
    }
    return {{"grow", int(selection.grow)}, {"feather", int(selection.feather)}, {"parts", parts}};
}

Selection selectionFromJson(const JsonReader& json,
                            const std::function<SharedAsset(const JsonReader&)>& file) {
    json.allowOnly({"grow", "feather", "parts"});
    Selection selection;
    if (const auto grow = json.find("grow")) selection.grow = grow->valueOf(growParameter());
    if (const auto feather = json.find("feather")) selection.feather = feather->valueOf(featherParameter());
    for (const JsonReader& part : json["parts"].items()) selection.parts.push_back(partFrom(part, file));
    return selection;
}

}  // namespace edgewise
