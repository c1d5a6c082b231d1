#pragma once

#include <QScrollArea>

#include "ui/menus/samples.h"

class QBoxLayout;

namespace edgewise {

/// What the window shows while nothing is open. It scrolls, so that it imposes no minimum size on the window.
class Welcome : public QScrollArea {
    Q_OBJECT

public:
    Welcome();

Q_SIGNALS:
    void openRequested();
    void folderRequested();
    void fileChosen(const QString& file);
    void sampleChosen(const edgewise::Sample& sample);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* dropTarget();
    QLayout* sampleCards();

    QBoxLayout* recent_;
};

}  // namespace edgewise
