#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// The command line's commands and flags as plain data, and its entry point.
namespace edgewise {

/// What the user typed for one command, still as text.
struct Arguments {
    std::vector<std::string> files;
    /// By long name, without dashes. Only a flag that repeats has more than one value.
    std::map<std::string, std::vector<std::string>, std::less<>> flags;

    bool has(std::string_view flag) const { return flags.contains(flag); }
    const std::string& operator[](std::string_view flag) const { return flags.at(std::string(flag)).back(); }
    std::vector<std::string> all(std::string_view flag) const {
        return has(flag) ? flags.at(std::string(flag)) : std::vector<std::string>();
    }
};

/// One option of a command. `name` is its long name, without dashes.
struct Flag {
    std::string name;
    std::string value;  ///< What the help calls its value; empty if it takes none.
    std::string help;
    bool required = false;
    /// Whether it is one of the flags of all commands that write a picture, which the help lists apart.
    bool isOutputFlag = false;
    bool repeats = false;
};

/// The `value` of a flag that may also stand alone, for true.
constexpr const char* kSwitchValue = "[true|false]";

/// The `mostFiles` of a command that has no limit.
constexpr int kAnyNumber = 1 << 20;

/// A command, described apart from the library that parses it.
struct Command {
    std::string name, summary;
    std::string files;  ///< What the help calls its positional arguments.
    int fewestFiles = 1, mostFiles = 1;
    std::vector<Flag> flags;
    std::function<int(const Arguments&)> run;  ///< Returns the exit code, or throws.
};

/// All commands: those generated from the registry's steps, then the rest.
std::vector<Command> commands();

/// Parses and runs a command, and returns the exit code. With no command, calls `openEditor`.
int runCommandLine(int argc, char** argv, int (*openEditor)(char** argv, const Arguments& arguments));

}  // namespace edgewise
