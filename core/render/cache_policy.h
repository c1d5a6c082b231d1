#pragma once

/// Which stages of the pipeline put their pixels into the cache. While a slider is dragged, everything before
/// the edited step stays the same from frame to frame, and everything from that step on changes.
namespace edgewise {

/// How long a piece of a picture stays in the cache.
enum class Retention {
    None,       ///< It is not cached.
    Evictable,  ///< It is the first to go when the cache is full.
    Pinned,     ///< It goes only when nothing evictable is left.
};

/// Where a stage stands in relation to the step that the user is editing.
enum class StageRole {
    Export,      ///< No step is being edited, so no pixel will be asked for twice.
    Input,       ///< The photo itself, or the stage that the edited step reads. Every frame needs it.
    Upstream,    ///< Any other stage before the edited step.
    Edited,      ///< The edited step.
    Downstream,  ///< A stage after it.
};

/// How long the result of a stage in this role stays cached.
constexpr Retention retentionFor(StageRole role) {
    return role == StageRole::Input      ? Retention::Pinned
           : role == StageRole::Upstream ? Retention::Evictable
                                         : Retention::None;
}

}  // namespace edgewise
