#include "core/base/background.h"

#include <sys/resource.h>
#include <tbb/task_arena.h>
#include <unistd.h>

namespace edgewise {

void inBackground(int niceness, const std::function<void()>& work) {
    setpriority(PRIO_PROCESS, gettid(), niceness);  // On Linux, niceness is per thread.
    tbb::task_arena(1).execute(work);
}

}  // namespace edgewise
