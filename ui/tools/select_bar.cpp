// The Select tool's options bar: the way of selecting, the modes, and then the controls of that way.

#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/tools/mask_menu.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/selector.h"

namespace edgewise {
namespace {

using Shape = Selector::Shape;
using Settings = Selector::Settings;

class SelectBar : public OptionsBar {
    Q_DECLARE_TR_FUNCTIONS(Selector)

public:
    explicit SelectBar(Selector& selector) : selector_(selector) {
        addShapesAndModes();
        const int firstOption = widgetCount();
        addObjectControls();
        addSettings();
        addPartControl("quick", "reach", {Shape::Quick});
        addPartControl("radial", "softness", {Shape::Radial});
        for (const char* key : {"darkest", "lightest", "softness"})
            addPartControl("lightness", key, {Shape::Lightness});
        addPartControl("colour", "range", {Shape::Colour});
        addWholeOutline();
        makeFolding(tr("Options…"), firstOption, Folds::Last);
        alignRight();
        const int firstOfEdge = widgetCount();
        addGapsToggle();
        addEdgeControl(smoothParameter(), &Selection::smooth);
        addEdgeControl(growParameter(), &Selection::grow);
        addEdgeControl(featherParameter(), &Selection::feather);
        makeFolding(tr("Edge…"), firstOfEdge, Folds::First);
        addTintToggle();
        addButton({"invert", tr("Invert")}, [this] { selector_.invert(); });
        addButton({"close", tr("Clear")}, [this] { selector_.clear(); });
        connect(&selector, &Selector::changed, this, &SelectBar::follow);
        follow();
    }

private:
    void follow() {
        Selection selection = selector_.selectionIn(selector_.focus());
        for (const auto& updater : updaters_) updater(selector_.settings(), selection);
    }

    void addShapesAndModes() {
        std::vector<Item> shapes;
        for (const char* icon : {"subject", "wand", "hair", "regions", "select", "polygon", "rectangle",
                                 "ellipse", "brush", "linear", "radial", "lightness", "eyedropper"})
            shapes.push_back({icon, Selector::nameOf(Shape(shapes.size()))});
        const auto showShape = addList(tr("Way of selecting"), shapes, [this](int index) {
            selector_.change([=](Settings& s) { s.shape = Shape(index); });
        });
        const auto showMode =
            addChoice({{"join-new", tr("New")},
                       {"join-add", tr("Add")},
                       {"join-subtract", tr("Subtract")},
                       {"join-intersect", tr("Intersect")}},
                      [this](int index) {
                          selector_.changeBrush([=](Settings& s) { s.mode = Selector::Mode(index); });
                      });
        updaters_.emplace_back([=](const Settings& settings, Selection&) {
            showShape(int(settings.shape));
            showMode(int(settings.mode));
        });
    }

    void addTintToggle() {
        QToolButton* tinted = addToggle("eye", tr("Show the selection"), [this](bool on) {
            selector_.change([=](Settings& s) { s.tinted = on; });
        });
        addWidget(makeMaskMenu(selector_));
        updaters_.emplace_back([=, this](const Settings&, Selection&) {
            tinted->setEnabled(selector_.targetIn(selector_.focus()) != Selector::Target::PastedRegion);
            tinted->setChecked(selector_.showsTint(selector_.focus()));
        });
    }

    bool usesModel() const {
        return selector_.settings().shape == Shape::Object && selector_.objects().hasModel();
    }

    void addObjectControls() {
        using enum Selector::Region;
        std::vector<QWidget*> withModel;
        for (const Selector::Region region : {Subject, Background, Sky})
            withModel.push_back(
                addButton({{}, Selector::nameOf(region)}, [=, this] { selector_.selectRegion(region); }));
        withModel.back()->setStyleSheet("margin-right: 12px");
        withModel.push_back(selector_.objects().addExtentControl(*this));

        QToolButton* download =
            addButton({{}, tr("Get the model…")}, [this] { Q_EMIT selector_.objects().modelWanted(true); });
        download->setToolTip(tr("With the selection model, one click takes a whole object."));
        download->setStyleSheet("margin-right: 12px");
        const auto showDrag =
            addChoice({{"brush", tr("Drag a stroke"), true}, {"rectangle", tr("Drag a box"), true}},
                      [this](int index) { selector_.change([=](Settings& s) { s.dragsBox = index == 1; }); });

        updaters_.emplace_back([=, this, drag = lastWidget()](const Settings& settings, Selection&) {
            for (QWidget* control : withModel) control->setVisible(usesModel());
            download->setVisible(settings.shape == Shape::Object && !usesModel());
            drag->setVisible(settings.shape == Shape::Object);
            showDrag(int(settings.dragsBox));
        });
    }

    /// Adds the toggle for the gaps in the last object, and in the next.
    void addGapsToggle() {
        QToolButton* button = addToggle("gaps", tr("Open gaps"), [this](bool on) {
            selector_.change([=](Settings& s) { s.opensGaps = on; });
            if (Selection now = selector_.selectionIn(selector_.focus()); lastPart(now, "object"))
                selector_.edit(tr("Open gaps"),
                               [=](Selection& selection) { lastPart(selection, "object")->set("gaps", on); });
        });
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setToolTip(tr("Leave out what shows through a bush or a fence."));
        updaters_.emplace_back([=, this](const Settings& settings, Selection& selection) {
            const SelectionPart* part = lastPart(selection, "object");
            button->setVisible(usesModel());
            button->setChecked(part ? part->isOn("gaps") : settings.opensGaps);
        });
    }

    /// Adds the controls that affect the next gesture, and not the existing selection.
    void addSettings() {
        ParameterControl* size = addBrushSize(
            [this](double value) { selector_.changeBrush([=](Settings& s) { s.brushSize() = value; }); });
        const std::vector<QWidget*> tipControls = addBrushTip(Settings().tip, [this](const BrushTip& tip) {
            selector_.changeBrush([&](Settings& s) { s.tip = tip; });
        });
        ParameterControl* regions = addControl(
            {.key = "regions",
             .label = "Regions",
             .help = "From a few large regions to many small ones.",
             .kind = Parameter::Kind::Whole,
             .least = 2,
             .most = 200,
             .initial = 12,
             .logarithmic = true},
            [this](double value) { selector_.change([=](Settings& s) { s.regions = int(value); }); });
        ParameterControl* norm = addControl(
            {.key = "region-norm",
             .label = "p",
             .help = "Low values part regions at faint edges. At 2 only distance counts.",
             .least = 0.001,
             .most = 2,
             .initial = double(RegionOptions().p)},
            [this](double value) { selector_.change([=](Settings& s) { s.affinity.p = float(value); }); });
        ParameterControl* radius =
            addControl({.key = "region-radius",
                        .label = "Radius",
                        .help = "How far apart like pixels still hold together, as a share of the long side.",
                        .least = 1,
                        .most = 25,
                        .initial = 100 * RegionOptions().radius,
                        .unit = "%",
                        .logarithmic = true},
                       [this](double value) {
                           selector_.change([=](Settings& s) { s.affinity.radius = value / 100; });
                       });
        updaters_.emplace_back([=](const Settings& settings, Selection&) {
            size->setValue(settings.brushSize());
            size->setVisible(settings.usesBrush());
            for (QWidget* control : tipControls) control->setVisible(settings.shape == Shape::Brush);
            for (ParameterControl* control : {regions, norm, radius})
                control->setVisible(settings.shape == Shape::Regions);
        });
    }

    /// Adds a slider that edits the selection through `set`, with one undo step for each gesture.
    ParameterControl* addSelectionControl(const Parameter& parameter,
                                          const std::function<void(Selection&, double)>& set) {
        ParameterControl* control = addControl(parameter, [=, this](double value) {
            selector_.preview(selector_.focus(), [&](Selection& selection) { set(selection, value); });
        });
        connect(control, &ParameterControl::ended, this,
                [=, this] { selector_.focus().commit(translated(control->parameter().label)); });
        connect(&selector_, &Selector::abandoned, control, &ParameterControl::cancelGesture);
        return control;
    }

    /// Adds a slider for the parameter `key` of the selection's last part of type `shape`. It is visible
    /// while the tool is set to one of `shownFor`.
    void addPartControl(std::string_view shape, std::string_view key, const std::vector<Shape>& shownFor) {
        ParameterControl* control =
            addSelectionControl(makePart(shape).parameter(key), [=](Selection& selection, double value) {
                if (SelectionPart* part = lastPart(selection, shape)) part->set(key, value);
            });
        updaters_.emplace_back([=](const Settings& settings, Selection& selection) {
            const SelectionPart* part = lastPart(selection, shape);
            control->setValue(part ? part->value(key) : control->parameter().defaultValue());
            control->setEnabled(part != nullptr);
            control->setVisible(std::ranges::count(shownFor, settings.shape) > 0);
        });
    }

    /// Adds the toggle that extends the final matte to the selection's whole outline.
    void addWholeOutline() {
        const auto isOn = [](const Selection& selection) {
            return !selection.empty() && isA(selection.parts.back(), "matte") &&
                   selection.parts.back().is("also", "outline");
        };
        QToolButton* button = addButton({{}, tr("Whole outline")}, [=, this] {
            selector_.edit(tr("Refine outline"), [&](Selection& selection) {
                const char* also = isOn(selection) ? "nothing" : "outline";
                if (finalMatte(selection).set("also", also) == makePart("matte")) selection.parts.pop_back();
            });
        });
        button->setCheckable(true);
        button->setStyleSheet("margin-right: 12px");
        button->setToolTip(tr("Look for hair and fur all round, without painting."));
        updaters_.emplace_back([=](const Settings& settings, Selection& selection) {
            button->setChecked(isOn(selection));
            button->setEnabled(!selection.empty());
            button->setVisible(settings.shape == Shape::Hair);
        });
    }

    void addEdgeControl(const Parameter& parameter, double Selection::*member) {
        ParameterControl* control = addSelectionControl(
            parameter, [=](Selection& selection, double value) { selection.*member = value; });
        updaters_.emplace_back([=](const Settings&, Selection& selection) {
            control->setValue(selection.*member);
            control->setEnabled(!selection.empty());
        });
    }

    Selector& selector_;

    /// Each updates some of the controls from the tool's settings and the selection.
    std::vector<std::function<void(const Settings&, Selection&)>> updaters_;
};

}  // namespace

QWidget* makeSelectBar(Selector& selector) {
    return new SelectBar(selector);
}

}  // namespace edgewise
