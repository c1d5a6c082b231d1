#pragma once

#include <exception>
#include <stdexcept>
#include <string>
#include <string_view>

/// The project's exceptions, and how any exception becomes a message for the user.
namespace edgewise {

/// What the user could do about an Error. The core knows no flags or buttons, so the command line and the
/// window each word the advice themselves.
enum class Remedy { None, ReplaceExisting, GiveExposureTimes, FetchModel };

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

/// Throws std::bad_alloc if `cause`, a library's error message, says that memory ran out or that a thread
/// could not be started. It is for libraries that report such failures only as text.
void throwIfOutOfMemory(std::string_view cause);

/// A one-line message for any exception, whichever library threw it.
std::string describe(const std::exception& failure);
/// The remedy that an Error carries, or None for any other exception.
Remedy remedyFor(const std::exception& failure);

}  // namespace edgewise
