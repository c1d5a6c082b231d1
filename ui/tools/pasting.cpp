#include "ui/tools/pasting.h"

#include "core/composite/sky_paste.h"
#include "core/document/registry.h"
#include "core/render/selection_pictures.h"

namespace edgewise {
namespace {

QString pastingText(const char* text) {
    return QCoreApplication::translate("Paster", text);
}

bool marksSky(const Selection& selection) {
    return std::ranges::any_of(selection.parts, [](const SelectionPart& part) { return isA(part, "sky"); });
}

Point middleOf(Rect box) {
    return {(box.left + box.right) / 2., (box.top + box.bottom) / 2.};
}

/// Runs `work` on the document in the background. What it returns is called once no gesture is under way,
/// unless another photo has opened.
void measureThenEdit(
    const Paster& paster,
    const std::function<std::function<void()>(const Document&, const std::stop_token&)>& work) {
    paster.tasks.start(
        pastingText("Pasting"), Tasks::Kind::Read,
        [=, document = paster.session.document()](const std::stop_token& stop, const Progress&) {
            return [paster, photo = document.source->hash, edit = work(document, stop)] {
                if (paster.session.isOpen() && paster.session.source()->hash == photo)
                    paster.session.whenIdle(edit);
            };
        });
}

/// Calls `then` with `given` or, if that is empty, with the sky that the model finds in `scene`.
void withSky(const Paster& paster, const Document& scene, const Selection& given,
             const std::function<void(const Selection&)>& then) {
    if (!given.empty()) return then(given);
    const auto ask = [=, &session = paster.session, photo = paster.session.source()->hash] {
        const ObjectPicker::Request request{scene, {}, {.kind = ObjectHint::Kind::Sky}};
        return session.isOpen() && session.source()->hash == photo ? std::optional(request) : std::nullopt;
    };
    paster.objects.pick(paster.session, ask, then);
}

void coverOldSky(const Paster& paster, Step paste, bool isNew) {
    if (!marksSky(paste.mask)) paste.mask.parts.push_back(makePart("sky"));
    measureThenEdit(paster, [=](const Document& document, const std::stop_token& stop) {
        Step fitted = paste;
        RenderCache cache(0);
        fitSky(fitted, Renderer(document.before(paste.id), cache, {stop}).input());
        return [=] {
            if (isNew) {
                paster.session.preview([](Document& edited) { edited.selection = {}; });
                paster.session.previewNewStep(fitted);
            } else {
                paster.session.previewStep(fitted.id, [&](Step& step) {
                    // Its other values may have been changed meanwhile.
                    for (const char* key :
                         {"mode", "region", "scale", "angle", "corners", "pivot-x", "pivot-y", "x", "y"})
                        step.set(key, fitted.value(key));
                    step.mask = fitted.mask;
                });
            }
            paster.session.commit(pastingText("Replace the sky"));
            paster.done();
        };
    });
}

}  // namespace

// Positions are whole pixels, so that a patch that is only moved is not resampled.
Step pasteOf(const Source& source, const Selection& region, Point pivot, Point at, double scale) {
    Step step = makeStep("paste").setNearest("scale", scale);
    if (source) step.attach("source", source).set("match-texture", true);
    step.set("region", region);
    // Without surroundings to blend by, the full blend would wash an object out.
    const bool isWhole = source && (source->picture.alpha || region.hash() == selectEverything().hash());
    if (isWhole || region.followsEdges()) step.set("own-colours", 1);
    if (!isWhole && !region.isMatte()) step.set("edge", region.followsEdges() ? 2 : 8);
    if (source && (source->picture.alpha || region.followsEdges())) step.set("match-light", 0.5);
    step.setNearest("pivot-x", std::round(pivot.x)).setNearest("pivot-y", std::round(pivot.y));
    return step.setNearest("x", std::round(at.x - pivot.x)).setNearest("y", std::round(at.y - pivot.y));
}

StepId previewNewPaste(Session& session, Step paste) {
    if (session.selection().hash() != paste.selection("region").hash() || paste.file("source"))
        paste.mask = session.selection();
    session.preview([](Document& document) { document.selection = {}; });
    return session.previewNewStep(std::move(paste));
}

void Paster::paste(const std::function<Document(const std::stop_token&)>& load) const {
    measureThenEdit(
        *this,
        [load, self = *this](const Document& document, const std::stop_token& stop) -> std::function<void()> {
            const Document from = load(stop);
            const bool isSame = from.source->hash == document.source->hash;
            if (marksSky(document.selection) && marksSky(from.selection) && !isSame)
                return [=] { self.replaceSky(from); };
            const Rect box = boxOfSelection(from, stop);
            if (box.empty())
                throw Error(pastingText("there is nothing to paste but transparency").toStdString());
            const bool hasMask = !document.selection.empty() &&
                                 !(isSame && document.selection.hash() == from.selection.hash());
            const Rect place = hasMask ? boxOfSelection(document, stop) : Rect();
            return [=, room = document.framing().size] {
                // A region that is larger than the photo is scaled to this share of the size that would just
                // fit.
                constexpr double kShareIfTooLarge = 0.8;
                const double fit =
                    std::min(double(room.width) / box.width(), double(room.height) / box.height());
                previewNewPaste(
                    self.session,
                    pasteOf(isSame ? Source() : withDevelopment(from.source), from.selection, middleOf(box),
                            place.empty() ? self.canvas.middleOfView() : middleOf(place),
                            fit >= 1 ? 1 : std::floor(1000 * kShareIfTooLarge * fit) / 1000));
                self.session.commit(pastingText("Paste"));
                self.done();
            };
        });
}

void Paster::replaceSky(const Document& from) const {
    Step sky = pasteOf(withDevelopment(from.source), from.selection, {}, {});
    sky.set("own-colours", 1).set("match-light", 0.5).mask = session.selection();

    placeSky(sky);
}

void Paster::placeSky(const Step& paste) const {
    const Document scene = session.document().scene(paste.id);
    const auto takeOld = [=, self = *this, isNew = !session.isListed(paste.id)](const Selection& region) {
        withSky(self, scene, paste.mask, [=](const Selection& mask) {
            Step sky = Step(paste).set("mode", "sky").set("region", region);
            sky.mask = mask;
            coverOldSky(self, sky, isNew);
        });
    };
    withSky(*this, paste.file("source") ? Document{paste.file("source")} : scene, paste.selection("region"),
            takeOld);
}

}  // namespace edgewise
