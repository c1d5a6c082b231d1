// Downloads from a server on loopback, which fails in each of the ways that a real one can.

#include <QProcess>

#include "core/model/selection_model.h"
#include "tests/fixtures/model.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class DownloadTest : public QObject {
    Q_OBJECT
    using Fault = FileServer::Fault;

    /// A server of a small file, and a folder to download it to.
    struct Setup {
        Bytes content = [] {
            Bytes bytes;
            for (int i = 0; bytes.size() < 400'000; ++i) bytes += std::to_string(i);
            return bytes.substr(0, 400'000);
        }();
        FileServer server{content};
        PinnedFile pinned{server.url() + "/file", content.size(), sha256Of(content)};
        Scratch folder;

        QString tryWith(Fault fault, const DownloadOptions& options = {.patience = std::chrono::seconds(1)}) {
            server.setFault(fault);
            return errorFrom([&] { download(pinned, folder / "file", options); });
        }
        bool hasWholeFile() const {
            return folder.listing() == "file" && readFile(folder / "file") == content;
        }
    };

private Q_SLOTS:
    void theDigestIsSha256() {
        QCOMPARE(sha256Of("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    }

    void aFileArrivesWholeWithRisingProgress() {
        Setup setup;
        std::vector<double> shares;
        QCOMPARE(setup.tryWith(Fault::None, {.progress = [&](double share) { shares.push_back(share); }}),
                 "");
        QVERIFY(setup.hasWholeFile());
        QVERIFY(shares.size() > 3 && std::ranges::is_sorted(shares) && shares.back() > 0.99);
    }

    void aBrokenTransferIsNamedAndGoesOnFromWhereItWas() {
        for (const auto& [fault, cause] :
             {std::pair{Fault::CutsOff, "was cut off"}, {Fault::Stalls, "has stalled"}}) {
            Setup setup;
            VERIFY_CONTAINS(setup.tryWith(fault), cause + QString("; try again, and it goes on from 50%"));
            QCOMPARE(setup.folder.listing(), "file.part");
            QCOMPARE(setup.tryWith(Fault::None), "");
            QCOMPARE(setup.server.lastStart(), 200'000U);
            QVERIFY(setup.hasWholeFile());
        }
    }

    void aServerThatCannotResumeSendsItAllAgain() {
        Setup setup;
        setup.tryWith(Fault::CutsOff);
        QCOMPARE(setup.tryWith(Fault::IgnoresRanges), "");
        QVERIFY(setup.hasWholeFile());
    }

    void aCancelledDownloadKeepsItsPart() {
        Setup setup;
        std::stop_source source;
        const DownloadOptions options{.progress = [&](double) { source.request_stop(); },
                                      .stop = source.get_token()};
        QVERIFY_THROWS_EXCEPTION(Cancelled, setup.tryWith(Fault::Stalls, options));
        QCOMPARE(setup.tryWith(Fault::None), "");
        QVERIFY(setup.server.lastStart() > 0 && setup.hasWholeFile());
    }

    void aSecondDownloadOfTheSameFileIsRefused() {
        Setup setup;
        QString second;
        QCOMPARE(
            setup.tryWith(Fault::None, {.progress = [&](double) { second = setup.tryWith(Fault::None); }}),
            "");
        VERIFY_CONTAINS(second, "is being downloaded by another");
        QVERIFY(setup.hasWholeFile());
    }

    void aDamagedDownloadIsDeletedAndLeavesTheOldFile() {
        Setup setup;
        setup.folder.write("file", "old");
        VERIFY_CONTAINS(setup.tryWith(Fault::FlipsAByte), "arrived damaged");
        QCOMPARE(setup.folder.listing(), "file");
        QCOMPARE(readFile(setup.folder / "file"), "old");
    }

    void aRefusalAndNoNetworkAreNamed() {
        Setup setup;
        VERIFY_CONTAINS(setup.tryWith(Fault::NotFound), "refused the download, with status 404");
        setup.pinned.url = FileServer("").url();
        VERIFY_CONTAINS(setup.tryWith(Fault::None),
                        QRegularExpression("127.0.0.1:\\d+ cannot be reached .*check the network"));
    }

    void aFullDiskAndAReadOnlyFolderAreNamed() {
        Setup setup;
        create_symlink(Path("/dev/full"), setup.folder / "file.part");
        VERIFY_CONTAINS(setup.tryWith(Fault::None), "file.part: cannot be written: No space left on device");
        remove(setup.folder / "file.part");
        setup.folder.setReadOnly("");
        VERIFY_CONTAINS(setup.tryWith(Fault::None), "cannot be written: Permission denied");
    }

    void aModelWithOneWrongByteIsRefusedAndFetchedAgain() {
        SKIP_WITHOUT_MODEL();
        Bytes model = readFile(SelectionModel::fileIn(fetchedModelFolder()));
        const FileServer server(model);
        const Scratch folder;
        model[model.size() / 2] ^= 1;
        folder.write("model.safetensors", model);
        VERIFY_CONTAINS(errorFrom([&] { const SelectionModel loaded(folder / ""); }), "is damaged");
        for (int run = 0; run < 2; ++run) {
            QCOMPARE(QProcess::execute("env", {("HF_ENDPOINT=" + server.url()).c_str(), EDGEWISE_PROGRAM,
                                               "model", "fetch", "--model", (folder / "").c_str()}),
                     0);
            QCOMPARE(server.requests(), 1);
        }
        QVERIFY(SelectionModel::published().matches(readFile(folder / "model.safetensors")));
    }
};

EDGEWISE_TEST(DownloadTest)

}  // namespace edgewise

#include "download_test.moc"
