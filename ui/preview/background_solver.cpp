#include "ui/preview/background_solver.h"

#include "core/base/parallel.h"
#include "ui/preview/frame_painter.h"

namespace edgewise {

const Document& BackgroundSolver::solved() {
    if (isDone_) reset(Document(solving_));
    return solved_;
}

void BackgroundSolver::reset(const Document& document) {
    thread_ = {};
    isDone_ = false;
    solving_ = {};
    solved_ = document;
}

void BackgroundSolver::solve(const PreviewRequest& request) {
    if (thread_.joinable()) return;
    solving_ = request.document;
    thread_ = std::jthread([this, request](const std::stop_token& stop) {
        try {
            onHalfTheThreads([&] {
                Renderer renderer(request.document, cache_, {stop, request.edited});
                FramePainter().draft({request, request.document, renderer});
            });
            isDone_ = true;
        } catch (const std::exception&) {
            // The stand-in stays. The exact pass will meet the same failure, and report it.
        }
    });
}

}  // namespace edgewise
