#include "ui/tools/named_colours.h"

#include <QObject>
#include <QSet>
#include <set>

#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

/// Generates names that no colour has yet: "Sky", "Sky 2", "Sky 3" and so on.
class UnusedNames {
public:
    UnusedNames(const QString& wanted, const std::vector<NamedColour>& colours)
        : stem_(wanted.isEmpty() ? QObject::tr("Colour") : wanted) {
        for (const NamedColour& colour : colours) taken_ << colour.name;
    }
    QString next() {
        while (true) {
            QString name = ++number_ == 1 ? stem_ : stem_ + ' ' + QString::number(number_);
            if (!taken_.contains(name)) return name;
        }
    }

private:
    QString stem_;
    QSet<QString> taken_;
    int number_ = 0;
};

}  // namespace

bool NamedColour::has(const Stroke& stroke) const {
    return stroke.kind == Stroke::Kind::Paint &&
           (isNamed ? toQt(stroke.name) == name : stroke.name.empty() && stroke.colour == colour);
}

void NamedColour::assignTo(Stroke& stroke) const {
    stroke.kind = Stroke::Kind::Paint;
    stroke.colour = colour;
    stroke.name = isNamed ? name.toStdString() : "";
}

std::vector<NamedColour> coloursOf(const Strokes& strokes) {
    std::vector<NamedColour> colours;
    std::set<std::pair<std::string_view, QRgb>> seen;
    for (const SharedStroke& stroke : strokes) {
        const bool isNamed = !stroke->name.empty();
        if (stroke->kind == Stroke::Kind::Paint &&
            seen.emplace(stroke->name, isNamed ? 0 : stroke->colour).second)
            colours.push_back({toQt(stroke->name), stroke->colour, isNamed});
    }
    UnusedNames names({}, colours);
    for (NamedColour& colour : colours) {
        if (!colour.isNamed) colour.name = names.next();
    }
    return colours;
}

NamedColour findOrMakeColour(const QString& name, QRgb colour, const Strokes& strokes) {
    const std::vector<NamedColour> colours = coloursOf(strokes);
    auto found = std::ranges::find_if(
        colours, [&](const NamedColour& each) { return each.name == name && each.colour == colour; });
    if (found == colours.end()) found = std::ranges::find(colours, colour, &NamedColour::colour);
    return found != colours.end() ? *found : NamedColour{UnusedNames(name, colours).next(), colour};
}

void replaceColour(Strokes& strokes, const NamedColour& old, const NamedColour& replacement) {
    for (SharedStroke& shared : strokes) {
        if (!old.has(*shared)) continue;
        Stroke stroke = *shared;
        replacement.assignTo(stroke);
        shared = SharedStroke(std::move(stroke));
    }
}

}  // namespace edgewise
