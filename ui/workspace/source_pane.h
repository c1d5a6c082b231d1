#pragma once

#include "ui/canvas/canvas.h"

namespace edgewise {

/// A second photo beside the first, to take regions and colours from. It has a session of its own for its
/// selection; nothing of it is saved but what is pasted.
class SourcePane : public QWidget {
    Q_OBJECT

public:
    explicit SourcePane(const Canvas& first);
    ~SourcePane() override;

    /// Opens a photo in the pane. If it has transparency, its opaque part starts out selected.
    void showPhoto(const SharedAsset& photo, const QString& file);
    Session& session() { return session_; }
    Canvas& canvas() { return *canvas_; }

Q_SIGNALS:
    void pasteRequested();
    void skyRequested();
    /// The user wants this photo opened as the main one.
    void openRequested(const QString& file);

private:
    Session session_;
    Canvas* canvas_;
};

}  // namespace edgewise
