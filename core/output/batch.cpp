#include "core/output/batch.h"

#include "core/base/stopwatch.h"
#include "core/output/batch_plan.h"
#include "core/storage/saved_edits.h"

namespace edgewise {

std::vector<Path> batchOutputs(const Batch& batch) {
    const BatchPlan plan(batch);
    std::vector<Path> outputs;
    for (const BatchPlan::Job& job : plan.jobs()) outputs.push_back(job.output);
    return outputs;
}

BatchReport runBatch(const Batch& batch) {
    if (batch.format) checkDepth(*batch.format, batch.options.depth);
    std::error_code failure;
    std::filesystem::create_directories(batch.folder, failure);
    if (failure) throw FileError(batch.folder, "cannot be used as a folder: " + failure.message());

    const BatchPlan plan(batch);
    const std::size_t count = plan.jobs().size();
    BatchReport report{.leftOut = int(batch.inputs.size() - count)};
    for (std::size_t i = 0; i < count; ++i) {
        const Path &input = plan.jobs()[i].input, &output = plan.jobs()[i].output;
        ExportOptions options = batch.options;
        options.progress = [&](double share) {
            if (batch.options.progress) batch.options.progress((double(i) + share) / double(count));
        };
        options.warn = [&](const std::string& warning) {
            report.warnings.push_back(input.string() + ": " + warning);
        };
        try {
            if (!plan.mayUse(output))
                throw FileError(output, "has appeared meanwhile, and is no earlier result");
            if (std::error_code ignored; !exists(output, ignored)) options.existing = Existing::Keep;
            checkWritable(output, options.existing);
            const Stopwatch watch;
            const Document document = batch.edits ? withEdits(readPhoto(input, options.stop), *batch.edits)
                                                  : openWithSavedEdits(input, options.stop);
            report.load += watch.milliseconds();
            const ExportTimes times = exportDocument(document, output, options);
            report.times = {report.times.render + times.render, report.times.save + times.save};
            std::ranges::for_each(document.photo().warnings, options.warn);
            ++report.written;
            if (options.existing == Existing::Replace) ++report.replaced;
            if (plan.jobs()[i].isRenamed) report.renamed.push_back(output);
            try {
                ExportLog::record(output, plan.jobs()[i].tag);
            } catch (const FileError& cause) {
                if (plan.isProtected(output))
                    options.warn(std::string("its result will not be replaced next time: ") + cause.what());
            }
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
