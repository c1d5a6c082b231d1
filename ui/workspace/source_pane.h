#pragma once

#include "ui/canvas/canvas.h"

namespace edgewise {

/// A second photo beside the first, to take regions and colours from. It has a session of its own for its
/// selection; nothing of it is saved but what is pasted. It can instead hold a photo of the shoot, to compare
/// the first with.
class SourcePane : public QWidget {
    Q_OBJECT

public:
    explicit SourcePane(Canvas& first);
    ~SourcePane() override;

    /// Opens a photo in the pane. If it has transparency, its opaque part starts out selected.
    void showPhoto(const SharedAsset& photo, const QString& file);
    /// Shows a photo with its edits. It takes no tool, and zooms and pans with the first.
    void compareWith(const Document& document, const Path& file);
    bool isComparing() const { return isComparing_ && session_.isOpen(); }
    Session& session() { return session_; }
    Canvas& canvas() { return *canvas_; }

Q_SIGNALS:
    void pasteRequested();
    void skyRequested();
    void swapRequested();
    /// The user wants this photo opened as the main one.
    void openRequested(const QString& file);

private:
    Session session_;
    Canvas &first_, *canvas_;
    bool isComparing_ = false;
};

}  // namespace edgewise
