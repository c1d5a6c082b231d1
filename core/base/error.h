#pragma once

#include <exception>
#include <stdexcept>
#include <string>
#include <string_view>

namespace edgewise {

/// What would help. The core knows no flags or buttons, so the command line and the window each put it in
/// words.
enum class Remedy { None, ReplaceExisting, GiveExposureTimes };

/// A failure that the user can act on. The message is one line, fit to show as it is.
class Error : public std::runtime_error {
public:
    explicit Error(const std::string& message, Remedy remedy = Remedy::None)
        : std::runtime_error(message), remedy_(remedy) {}
    Remedy remedy() const { return remedy_; }

private:
    Remedy remedy_;
};

/// A setting that cannot be used, as opposed to a file that cannot.
class InvalidValue : public Error {
public:
    using Error::Error;
};

/// Thrown out of work whose stop token was triggered, so that a result with holes never escapes.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

/// For a library that tells why it failed only in words: throws std::bad_alloc if that is what they say.
void throwIfOutOfMemory(std::string_view cause);

/// One line on any exception, whichever library threw it.
std::string describe(const std::exception& failure);
Remedy remedyFor(const std::exception& failure);

}  // namespace edgewise
