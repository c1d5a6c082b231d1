// Parses the command line with CLI11, runs the command, and turns exceptions into messages and exit codes.

#include <CLI/CLI.hpp>

#include "app/command.h"
#include "app/terminal.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace edgewise {
namespace {

/// Exit codes: for a failure of the work, such as an unreadable file, and for a wrong command line.
constexpr int kExitFailure = 1;
constexpr int kExitUsage = 2;

void addFlags(CLI::App& app, const std::vector<Flag>& flags, Arguments& arguments) {
    for (const Flag& flag : flags) {
        const std::string names = (flag.name == "output" ? "-o,--" : "--") + flag.name;
        const auto store = [&arguments, name = flag.name](const std::string& value) {
            arguments.flags[name].push_back(value);
        };
        CLI::Option* option =
            flag.value.empty()
                ? app.add_flag_callback(
                      names, [store] { store(""); }, flag.help)
                : app.add_option_function<std::string>(names, store, flag.help)->type_name(flag.value);
        option->required(flag.required)->group(flag.isOutputFlag ? "Output" : "Options");
        if (flag.repeats) option->trigger_on_parse();
    }
}

/// Registers a command with CLI11. Parsing it fills `arguments`.
void addSubcommand(CLI::App& parent, const Command& command, Arguments& arguments) {
    CLI::App& app = *parent.add_subcommand(command.name, command.summary)->group("Commands");
    app.add_option(command.files, arguments.files)
        ->required()
        ->expected(command.fewestFiles, command.mostFiles)
        ->allow_extra_args(command.mostFiles > 1)
        ->type_name("")
        ->option_text(" ");
    addFlags(app, command.flags, arguments);
}

/// The words after the program's name, last first as CLI11 takes them. A step's switch that is not followed
/// by "true" or "false" is given "true" here, or it would take the next word, which may be a file.
std::vector<std::string> wordsForParser(int argc, char** argv, const std::vector<Command>& all) {
    std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
    const auto command = std::ranges::find(all, words.empty() ? "" : words.front(), &Command::name);
    for (auto word = words.begin(); command != all.end() && word != words.end() && *word != "--"; ++word) {
        const auto isThisSwitch = [&](const Flag& flag) {
            return flag.value == kSwitchValue && *word == "--" + flag.name;
        };
        const bool hasValue = word + 1 != words.end() && (word[1] == "true" || word[1] == "false");
        if (!hasValue && std::ranges::any_of(command->flags, isThisSwitch)) *word += "=true";
    }
    return {words.rbegin(), words.rend()};
}

/// A lone word that names no file is more likely a mistyped command than a photo.
bool looksLikeCommand(const std::string& word) {
    std::error_code ignored;
    return !word.empty() && word.find_first_of("./") == std::string::npos &&
           !std::filesystem::exists(word, ignored);
}

}  // namespace

int runCommandLine(int argc, char** argv, int (*openEditor)(char**, const Arguments&)) {
    CLI::App app(
        "Edgewise, a photo editor built on the sparse norm filter. Without a command it opens the window.",
        "edgewise");
    app.set_version_flag("--version", "edgewise " EDGEWISE_VERSION);
    app.footer("'edgewise COMMAND --help' lists a command's flags.");
    app.get_formatter()->column_width(28);
    app.require_subcommand(0, 1);
    Arguments forEditor;
    app.add_option("FILES", forEditor.files, "Photos, a folder or a project to open")->type_name("");
    addFlags(app,
             {{"output", "FILE", "Show Done, which writes the photo to this file and closes the window"},
              {"depth", "8|16|32", "Bits a sample in that file"},
              {"force", "", "Let Done replace an existing file"}},
             forEditor);
    const std::vector<Command> all = commands();
    Arguments arguments;
    for (const Command& command : all) addSubcommand(app, command, arguments);

    try {
        const std::string first = argc > 1 ? argv[1] : "";
        if (!first.starts_with('-') && looksLikeCommand(first) &&
            std::ranges::count(all, first, &Command::name) == 0) {
            throw InvalidValue(inQuotes(first) + " is neither a command nor a file; see 'edgewise --help'");
        }
        app.parse(wordsForParser(argc, argv, all));
        for (const Command& command : all) {
            if (!app.got_subcommand(command.name)) continue;
            if (!forEditor.flags.empty()) throw InvalidValue("flags go after the command's name");
            return command.run(arguments);
        }
        return openEditor(argv, forEditor);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& failure) {
        printProblem(describe(failure) + "; see --help");
        return kExitUsage;
    } catch (const InvalidValue& failure) {
        printProblem(describe(failure));
        return kExitUsage;
    } catch (const std::exception& failure) {
        printProblem(explain(failure));
        return kExitFailure;
    }
}

}  // namespace edgewise
