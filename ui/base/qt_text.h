#pragma once

#include <QCoreApplication>
#include <QString>

#include "core/io/files.h"

/// Between the core's text and Qt's.
namespace edgewise {

/// A file's name is any bytes, but Qt's text is Unicode. So a byte that is not part of valid UTF-8 becomes
/// its Latin-1 letter, which is what such names mostly mean, and an invisible mark by which `toPath` restores
/// it. Qt's own file classes do not know that mark: use std::filesystem on what the user has named.
QString toQt(std::string_view text);
Path toPath(const QString& name);

inline QString fromPath(const Path& path) {
    return toQt(path.native());
}
/// Of a local file.
QString fromUrl(const QUrl& url);

/// A label or help text from a step's declaration, in the user's language.
inline QString translated(std::string_view text) {
    return QCoreApplication::translate("Steps", std::string(text).c_str());
}

/// Menus take "&" for a shortcut mark, and tooltips take anything like a tag for rich text.
inline QString asMenuText(QString text) {
    return text.replace('&', "&&");
}
inline QString asToolTip(const QString& text) {
    return "<p>" + text.toHtmlEscaped() + "</p>";
}

}  // namespace edgewise
