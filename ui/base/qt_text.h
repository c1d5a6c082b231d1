#pragma once

#include <QCoreApplication>
#include <QString>

#include "core/io/files.h"

/// Conversions between the core's byte strings and paths and Qt's Unicode text.
namespace edgewise {

/// A file's name is any bytes, but Qt's text is Unicode. So a byte that is not part of valid UTF-8 becomes
/// its Latin-1 letter, which is what such names mostly mean, and an invisible mark by which `toPath` restores
/// it. Qt's own file classes do not know that mark: use std::filesystem on what the user has named.
QString toQt(std::string_view text);
Path toPath(const QString& name);

inline QString fromPath(const Path& path) {
    return toQt(path.native());
}
/// The path of a local file's URL, with bytes that are not UTF-8 preserved as in `toQt`.
QString fromUrl(const QUrl& url);

/// A label or help text from a step's declaration, in the user's language.
inline QString translated(std::string_view text) {
    return QCoreApplication::translate("Steps", std::string(text).c_str());
}

/// Escapes "&", which menus and buttons would take for the mark of a shortcut.
inline QString asMenuText(QString text) {
    return text.replace('&', "&&");
}
/// Escapes the text, because tooltips take anything like a tag for rich text.
inline QString asToolTip(const QString& text) {
    return "<p>" + text.toHtmlEscaped() + "</p>";
}

}  // namespace edgewise
