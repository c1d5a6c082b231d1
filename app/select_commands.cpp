#include "app/select_commands.h"

#include <cstdio>

#include "app/flags.h"
#include "app/output.h"
#include "app/terminal.h"
#include "core/base/text.h"
#include "core/document/registry.h"
#include "core/model/selection_model.h"
#include "core/prompting/object_finder.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"

namespace edgewise {
namespace {

const Flag kModelFlag{"model", "FOLDER",
                      "The folder of the selection model (default: in the user's data folder)"};
/// In the order of ObjectHint::Extent.
const Parameter kExtent{.key = "extent",
                        .help = "How much a first click takes, such as a sleeve, a jacket or a person",
                        .kind = Parameter::Kind::Choice,
                        .choices = {{"auto"}, {"part"}, {"middle"}, {"whole"}}};

Path modelFolderOf(const Arguments& arguments) {
    return arguments.has("model") ? Path(arguments["model"]) : SelectionModel::defaultFolder();
}

/// Reads `count` numbers, or throws InvalidValue with `form` as the example.
std::vector<double> numbersIn(const std::vector<std::string>& words, std::size_t count,
                              const std::string& form) {
    if (words.size() != count) throw InvalidValue("must be " + form);
    std::vector<double> numbers;
    numbers.reserve(count);
    for (const std::string& word : words)
        numbers.push_back(Parameter{.least = -kFarthestPoint, .most = kFarthestPoint}.parse(word).number());
    return numbers;
}

ObjectHint hintOfClick(const std::string& text) {
    std::vector<std::string> words = splitAtCommas(text);
    const bool isOut = words.back() == "out";
    if (isOut) words.pop_back();
    const std::vector<double> at = numbersIn(words, 2, "X,Y or X,Y,out");
    return {.on = {{at[0] + 0.5, at[1] + 0.5}},
            .join = isOut ? SelectionPart::Join::Subtract : SelectionPart::Join::Add};
}

ObjectHint hintOfBox(const std::string& text) {
    const std::vector<double> box = numbersIn(splitAtCommas(text), 4, "X,Y,W,H");
    if (box[2] < 1 || box[3] < 1) throw InvalidValue("its width and height must be at least 1");
    return {.kind = ObjectHint::Kind::Box,
            .box = enclosing({box[0], box[1]}, {box[0] + box[2], box[1] + box[3]})};
}

/// The hints of all flags but --strokes, in the order in which they count.
std::vector<ObjectHint> hintsOf(const Arguments& arguments) {
    std::vector<ObjectHint> hints;
    if (arguments.has("sky")) hints.push_back({.kind = ObjectHint::Kind::Sky});
    if (arguments.has("box")) hints.push_back(namingFlag("box", [&] { return hintOfBox(arguments["box"]); }));
    for (const std::string& click : arguments.all("click"))
        hints.push_back(namingFlag("click", [&] { return hintOfClick(click); }));
    const auto extent = ObjectHint::Extent(kExtent.indexOf(valueOf(arguments, kExtent)));
    for (ObjectHint& hint : hints) hint.extent = extent;
    return hints;
}

void requireInPhoto(const ObjectHint& hint, Size photo) {
    const bool isBox = hint.kind == ObjectHint::Kind::Box;
    if (hint.kind == ObjectHint::Kind::Sky ||
        !((isBox ? hint.box : enclosing(hint.on[0], hint.on[0] + Point{0.1, 0.1})) & photo.rect()).empty())
        return;
    throw InvalidValue(std::string(isBox ? "--box" : "--click") + ": lies outside the photo, which is " +
                       toText(photo));
}

Selection selectObjects(Selection selection, std::vector<ObjectHint> hints, const Source& strokes,
                        const Document& document, ObjectFinder& finder) {
    RenderCache cache(0);
    const Renderer renderer(document, cache, {});
    const StepInput& photo = renderer.input().scene();
    for (const ObjectHint& hint : hints) requireInPhoto(hint, photo.size());
    if (strokes) {
        ObjectHint hint = hintOfStrokePicture(strokes, photo);
        if (hint.on.empty()) hint = {.on = hint.off, .join = SelectionPart::Join::Subtract};
        hints.insert(std::ranges::find(hints, ObjectHint::Kind::Clicks, &ObjectHint::kind), hint);
    }
    // Where nothing says what is wanted, that is the subject.
    if (hints.empty() || hints.front().join == SelectionPart::Join::Subtract)
        hints.insert(hints.begin(), {.kind = ObjectHint::Kind::Subject});
    for (const ObjectHint& hint : hints) selection = finder.apply(selection, hint, photo);
    return selection;
}

int runSelect(const Arguments& arguments) {
    const bool usesModel = arguments.has("object");
    for (const std::string flag : {"click", "box", "sky", "extent", "model"}) {
        if (arguments.has(flag) && !usesModel) throw InvalidValue("--" + flag + " needs --object");
    }
    if (usesModel && arguments.has("reach")) throw InvalidValue("--reach has no effect with --object");
    if (!usesModel && !arguments.has("strokes"))
        throw InvalidValue("--strokes is required, unless --object is given");
    SelectionPart quick = makePart("quick");
    quick.set("reach", valueOf(arguments, quick.parameter("reach")));
    const Selection empty{.grow = valueOf(arguments, growParameter()).number(),
                          .feather = valueOf(arguments, featherParameter()).number(),
                          .smooth = valueOf(arguments, smoothParameter()).number()};
    const std::vector<ObjectHint> hints = hintsOf(arguments);

    std::optional<ObjectFinder> finder;
    Source strokes;
    const auto load = [&] {
        if (usesModel) finder.emplace(modelFolderOf(arguments));
        if (arguments.has("strokes")) strokes = readAsset(arguments["strokes"]);
        return Document{asShown(readAsset(arguments.files.front()))};
    };
    return writeResult(arguments, "select", load, [&](const Document& photo) {
        Selection selection = finder ? selectObjects(empty, hints, strokes, photo, *finder) : empty;
        if (!finder) selection.parts = {quick.set("file", strokes)};
        finder.reset();
        return maskPicture(photo.source, selection);
    });
}

int runModel(const Arguments& arguments) {
    if (arguments.files.front() != "fetch")
        throw InvalidValue(inQuotes(arguments.files.front()) +
                           " is not an action; use 'edgewise model fetch'");
    const Path folder = modelFolderOf(arguments);
    SelectionModel::fetch(folder, {.progress = terminalProgress()});
    std::puts(folder.c_str());
    return 0;
}

}  // namespace

std::vector<Command> selectCommands() {
    return {withOutputFlags(
                {.name = "select",
                 .summary = "Make a mask of an object, from clicks or rough strokes",
                 .files = "IN",
                 .flags = {{"object", "", "Select with the model; with no other hint, the main subject"},
                           {.name = "click",
                            .value = "X,Y[,out]",
                            .help = "A point on the object, or with 'out' off it; may be repeated",
                            .repeats = true},
                           {"box", "X,Y,W,H", "A box around the object"},
                           {"sky", "", "Start from the sky"},
                           {"strokes", "FILE", "White strokes on the subject and black ones on the rest"},
                           flagFor(kExtent),
                           kModelFlag,
                           flagFor(makePart("quick").parameter("reach")),
                           flagFor(growParameter()),
                           flagFor(featherParameter()),
                           flagFor(smoothParameter())},
                 .run = runSelect}),
            {.name = "model",
             .summary = "'model fetch' downloads the selection model (156 MB, from huggingface.co) and "
                        "prints its folder",
             .files = "fetch",
             .flags = {kModelFlag},
             .run = runModel}};
}

}  // namespace edgewise
