#include "core/render/batch.h"

#include <set>

#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/document/kept_edits.h"

namespace edgewise {
namespace {

std::string identityOf(const Path& file) {
    std::error_code ignored;
    const Path real = std::filesystem::weakly_canonical(std::filesystem::absolute(file, ignored), ignored);
    return lowerCase((real.empty() ? file : real).string());
}

std::string extensionFor(const Path& input, const FileFormat* format) {
    if (format) return "." + std::string(format->extensions.front());
    std::string own = input.extension();
    if (!own.empty() && findFormat(own.substr(1))) return own;
    return lowerCase(own) == ".heic" || lowerCase(own) == ".heif" ? ".jpg" : ".tif";
}

}  // namespace

std::vector<Path> batchOutputs(const Batch& batch) {
    std::set<std::string> taken;
    for (const Path& input : batch.inputs) taken.insert(identityOf(input));
    for (const Path& photo : batch.spared) taken.insert(identityOf(photo));
    std::vector<Path> outputs;
    for (const Path& input : batch.inputs) {
        const std::string name = nameFor(batch.pattern, input, outputs.size(), batch.inputs.size()),
                          extension = extensionFor(input, batch.format);
        Path output = batch.folder / (name + extension);
        for (int number = 2; !taken.insert(identityOf(output)).second; ++number)
            output.replace_filename(
                std::string(name).append("-").append(std::to_string(number)).append(extension));
        outputs.push_back(output);
    }
    return outputs;
}

BatchReport runBatch(const Batch& batch) {
    if (batch.format) checkDepth(*batch.format, batch.options.depth);
    std::error_code failure;
    std::filesystem::create_directories(batch.folder, failure);
    if (failure) throw FileError(batch.folder, "cannot be used as a folder: " + failure.message());

    const std::vector<Path> outputs = batchOutputs(batch);
    BatchReport report;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
        const Path& input = batch.inputs[i];
        ExportOptions options = batch.options;
        options.progress = [&](double share) {
            if (batch.options.progress) batch.options.progress((double(i) + share) / double(outputs.size()));
        };
        options.warn = [&](const std::string& warning) {
            report.warnings.push_back(input.string() + ": " + warning);
        };
        try {
            checkWritable(outputs[i], options.existing);
            const Stopwatch watch;
            const Document document = batch.edits ? withEdits(readPhoto(input, options.stop), *batch.edits)
                                                  : openWithKept(input, options.stop);
            report.load += watch.milliseconds();
            const ExportTimes times = exportDocument(document, outputs[i], options);
            report.times = {report.times.render + times.render, report.times.save + times.save};
            std::ranges::for_each(document.photo().warnings, options.warn);
            ++report.written;
        } catch (const Cancelled&) {
            throw;
        } catch (const std::exception& error) {
            const std::string line = describe(error);
            report.failures.emplace_back(
                line.starts_with(input.string()) ? line : input.string() + ": " + line, remedyFor(error));
        }
    }
    return report;
}

}  // namespace edgewise
