#pragma once

#include "core/document/json_reader.h"
#include "core/edit/selection.h"

/// Strokes and selections in a recipe. Points are text, "x,y x,y", so that a stroke takes one line.
namespace edgewise {

Json strokesToJson(const Strokes& strokes);
Strokes strokesFromJson(const JsonReader& json);

Json selectionToJson(const Selection& selection, const std::function<Json(const Asset&)>& file);
Selection selectionFromJson(const JsonReader& json,
                            const std::function<SharedAsset(const JsonReader&)>& file);

}  // namespace edgewise
