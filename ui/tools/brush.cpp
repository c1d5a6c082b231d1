#include "ui/tools/brush.h"

#include <QSettings>
#include <QToolButton>

#include "ui/tools/gestures.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/options_bar.h"

namespace edgewise {

NamedColour Brush::namedColourIn(const Strokes& strokes) const {
    return findOrMakeColour(name_, colour_.rgb() & RGB_MASK, strokes);
}

QList<QColor> Brush::recentColours() {
    QList<QColor> colours;
    for (const QString& name : QSettings().value("recentColours").toStringList()) colours << QColor(name);
    return colours;
}

void Brush::recordUsedColour(const Strokes& strokes) {
    constexpr int kRecentColourCount = 7;
    QStringList names{colour_.name()};
    names += QSettings().value("recentColours").toStringList();
    names.removeDuplicates();
    QSettings().setValue("recentColours", names.mid(0, kRecentColourCount));
    setColour(colour_, namedColourIn(strokes).name);
}

void Brush::setMode(Mode mode) {
    mode_ = mode;
    Q_EMIT changed();
}

void Brush::setSize(double size) {
    size_ = std::clamp(size, kSmallestBrush, kLargestBrush);
    Q_EMIT changed();
}

void Brush::setShowsStrokes(bool shown) {
    showsStrokes_ = shown;
    Q_EMIT changed();
}

void Brush::setColour(const QColor& colour, const QString& name) {
    colour_ = colour;
    name_ = name;
    isInUse_ = true;
    Q_EMIT changed();
}

void Brush::followStrokes(const Strokes& strokes) {
    const std::vector<NamedColour> colours = coloursOf(strokes);
    const auto own = std::ranges::find(colours, name_, &NamedColour::name);
    if (isInUse_ && own != colours.end() && own->colour != (colour_.rgb() & RGB_MASK))
        setColour(own->colour, name_);
}

void Brush::chooseColour(const QColor& colour, const QString& name) {
    colour_ = colour;
    name_ = name;
    isInUse_ = false;
    if (mode_ != Mode::Pick && mode_ != Mode::Fill) mode_ = Mode::Paint;
    Q_EMIT colourChosen();
    Q_EMIT changed();
}

QWidget* Brush::makeBar(ObjectPicker& objects) {
    auto* bar = new OptionsBar;
    const auto showMode = bar->addChoice({{"brush", tr("Paint")},
                                          {"fill", tr("Fill an object")},
                                          {"keep", tr("Keep colour")},
                                          {"barrier", tr("Barrier")},
                                          {"eraser", tr("Erase")},
                                          {"pointer", tr("Pick a stroke")},
                                          {"eyedropper", tr("Eyedropper")}},
                                         [this](int index) { setMode(Mode(index)); });
    ParameterControl* size = bar->addBrushSize([this](double value) { setSize(value); });
    QWidget* extent = objects.addExtentControl(*bar);
    QToolButton* shown = bar->addToggle("eye", tr("Show strokes"), [this](bool on) { setShowsStrokes(on); });
    const auto follow = [=, this] {
        showMode(int(mode_));
        size->setValue(size_);
        size->setVisible(mode_ != Mode::Fill);
        extent->setVisible(mode_ == Mode::Fill);
        shown->setChecked(showsStrokes_);
    };
    connect(this, &Brush::changed, bar, follow);
    follow();
    return bar;
}

}  // namespace edgewise
