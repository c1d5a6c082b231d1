#include "ui/shoot/parked_histories.h"

#include <set>

namespace edgewise {
namespace {

/// The bytes that all parked histories may hold: enough for five pasted JPEG photos of 24 MP.
constexpr std::size_t kBudget = std::size_t(400) << 20;

std::size_t bytesOfFilesIn(const History& history) {
    std::set<SharedAsset> files;
    for (const History::Entry& entry : history.entries()) {
        for (const Document* document : {&entry.before.document, &entry.after.document}) {
            if (document->source) files.insert(document->source.file);
            for (const Step& step : document->steps) {
                for (const Source& each : filesOf(step)) files.insert(each.file);
            }
        }
    }
    std::size_t bytes = 0;
    for (const SharedAsset& file : files)
        bytes += file->bytes.size() + file->picture.colour.bytes() +
                 (file->picture.alpha ? file->picture.alpha->bytes() : 0);
    return bytes;
}

}  // namespace

void ParkedHistories::park(Key key, History history) {
    const std::size_t bytes = bytesOfFilesIn(history);
    parked_.push_front({std::move(key), std::move(history), bytes});
    std::size_t held = 0;
    parked_.remove_if([&](const Parked& each) {
        held += each.bytes;
        return each.bytes > 0 && held > kBudget && &each != &parked_.front();
    });
}

History ParkedHistories::take(const Key& key) {
    const auto found = std::ranges::find(parked_, key, &Parked::key);
    if (found == parked_.end()) return {};
    History history = std::move(found->history);
    parked_.erase(found);
    return history;
}

}  // namespace edgewise
