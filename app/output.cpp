#include "app/output.h"

#include "app/flags.h"
#include "app/terminal.h"
#include "core/base/parallel.h"
#include "core/base/stopwatch.h"

namespace edgewise {
namespace {

/// The position of the flag's word among `words`, or 0 if the flag is not given.
int wordFlag(const Arguments& arguments, std::string_view flag, const std::vector<std::string_view>& words) {
    Parameter choice{.key = flag, .kind = Parameter::Kind::Choice};
    for (const std::string_view word : words) choice.choices.push_back({word, word});
    return choice.indexOf(valueOf(arguments, choice));
}

Watermark watermarkFrom(const Arguments& arguments) {
    if (arguments.has("watermark") && arguments.has("watermark-text"))
        throw InvalidValue("give either --watermark or --watermark-text");
    Watermark mark{
        .place = Watermark::Place(wordFlag(
            arguments, "watermark-at", {"bottom-right", "bottom-left", "top-right", "top-left", "middle"}))};
    if (arguments.has("watermark-size")) mark.size = wholeFlag(arguments, "watermark-size", 1, 100) / 100.;
    if (arguments.has("watermark-text")) mark.text = arguments["watermark-text"];
    if (arguments.has("watermark")) mark.picture = readAsset(arguments["watermark"]);
    return mark;
}

}  // namespace

ExportOptions exportOptions(const Arguments& arguments) {
    const std::string profile = arguments.has("profile") ? arguments["profile"] : "keep";
    std::optional<PrintSize> print;
    if (arguments.has("print"))
        print = namingFlag("print", [&] { return parsePrintSize(arguments["print"]); });
    return {.depth = wholeFlag(arguments, "depth", 8, 32),
            .quality = wholeFlag(arguments, "quality", 1, 100),
            .profile = profile == "keep" || profile == "wide" ? nullptr : Profile::find(profile),
            .keepsGamut = profile == "wide",
            .longSide = wholeFlag(arguments, "size", 1, kLongestSide),
            .print = print,
            .ppi = wholeFlag(arguments, "ppi", kLeastPpi, kMostPpi),
            .sharpenFor = Medium(wordFlag(arguments, "sharpen-for", {"nothing", "screen", "paper"})),
            .metadata = arguments.has("strip")            ? MetadataPolicy::None
                        : arguments.has("strip-location") ? MetadataPolicy::AllButLocation
                                                          : MetadataPolicy::All,
            .copyright = arguments.has("copyright") ? arguments["copyright"] : "",
            .watermark = watermarkFrom(arguments),
            .existing = arguments.has("force") ? Existing::Replace : Existing::Keep,
            .progress = terminalProgress()};
}

Command withOutputFlags(Command command, const std::string& output) {
    const std::vector<Flag> outputFlags{
        {"output", output,
         output == "FILE" ? "Where to write; the extension chooses the format" : "Where to write", true},
        {"depth", "8|16|32", "Bits a sample (default: the photo's, as far as the format allows)"},
        {"quality", "N", "1 to 100, for lossy formats"},
        {"profile", "NAME",
         "keep (the default), wide (all of a raw file's colours), srgb, p3, adobe, prophoto, rec2020, or an "
         "ICC file"},
        {"size", "N", "Reduce to at most N pixels on the long side, after all steps"},
        {"print", "SIZE", "Reduce to fit paper such as 20x30cm, 8x10in or A4, at --ppi (default: 300)"},
        {"ppi", "N", "The resolution that the file states"},
        {"sharpen-for", "screen|paper", "Sharpen at the final size"},
        {"copyright", "TEXT", "Write this copyright line into the metadata"},
        {"watermark", "FILE", "Lay this picture over the result"},
        {"watermark-text", "TEXT", "Lay this line over the result"},
        {"watermark-at", "PLACE", "bottom-right (the default), bottom-left, top-right, top-left or middle"},
        {"watermark-size", "N", "In per cent of the result's size (default: 8)"},
        {"strip", "", "Drop EXIF, XMP and IPTC; keep the colour profile and the DPI"},
        {"strip-location", "", "Drop only what says where the photo was taken"},
        {"force", "", "Replace an existing file"},
        {"threads", "N", "Use at most N threads (default: one a core)"},
        {"timings", "", "Print the time of each stage"}};
    for (Flag flag : outputFlags) {
        flag.isOutputFlag = true;
        command.flags.push_back(flag);
    }
    command.run = [run = command.run](const Arguments& arguments) {
        int code = 0;
        withThreads(wholeFlag(arguments, "threads", 1, 1024), [&] { code = run(arguments); });
        return code;
    };
    return command;
}

void printTimes(const Arguments& arguments, double load, std::string_view stage, ExportTimes times) {
    if (!arguments.has("timings")) return;
    printTiming("load", load);
    printTiming(stage, times.render);
    printTiming("save", times.save);
}

int writeResult(const Arguments& arguments, std::string_view stage, const std::function<Document()>& load,
                const std::function<Document(const Document&)>& make) {
    const Path output = arguments["output"];
    ExportOptions options = exportOptions(arguments);
    options.warn = [&](const std::string& warning) {
        printProblem(arguments.files.front() + ": " + warning);
    };
    const FileFormat& format = formatFor(output);
    namingFlag("depth", [&] { checkDepth(format, options.depth); });
    checkWritable(output, options.existing);

    const Stopwatch watch;
    Document document = load();
    const double loading = watch.milliseconds();
    if (make) document = make(document);
    const double making = watch.milliseconds() - loading;
    for (const std::string& warning : document.photo().warnings) options.warn(warning);
    const ExportTimes times = exportDocument(document, output, options);
    printTimes(arguments, loading, stage, {making + times.render, times.save});
    return 0;
}

}  // namespace edgewise
